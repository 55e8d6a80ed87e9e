package org.dualcable.tuning.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.dualcable.tuning.fit.Responses.measure;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.dualcable.ad.Dual;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.tuning.fit.internal.features.Measurement;
import org.dualcable.tuning.fit.internal.features.Response;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Going down the slope of what a model lacks leads to having it. */
class MissingFeatureTest {
  private static final int MOST_STEPS = 60;

  /** Steps of 10% straight down the slope, and shorter once they overshoot, bring it to 0. */
  private static void assertDescends(
      Responses runs, Model model, Function<Response, Dual> residual) {
    List<String> names = List.copyOf(model.parameters().keySet());
    Map<String, Double> values = new HashMap<>(model.parameters());
    Dual left = residual.apply(runs.at(values));
    assertThat(left.value()).as("at the start").isNotZero();
    double size = 0.1;
    for (int step = 0; step < MOST_STEPS && left.value() != 0; step++) {
      double[] units =
          names.stream().mapToDouble(n -> values.get(n) < 0 ? 20 : values.get(n)).toArray();
      double length = 0;
      for (int i = 0; i < units.length; i++) {
        length = Math.hypot(length, left.partial(i) * units[i]);
      }
      for (int i = 0; i < units.length; i++) {
        double change = -size * Math.signum(left.value()) * left.partial(i) * units[i] / length;
        values.merge(names.get(i), change * units[i], Double::sum);
      }
      double before = left.value();
      left = residual.apply(runs.at(values));
      size /= before * left.value() < 0 ? 2 : 1;
    }
    assertThat(left.value()).as("at %s", values).isZero();
  }

  private static void assertDescends(Map<String, Double> start, Function<Response, Dual> residual) {
    Model model = Synthetic.cortical().truth().withValues(start);
    assertDescends(new Responses(model, RunSettings.adaptive(400), 30, 330), model, residual);
  }

  @ParameterizedTest
  @CsvSource({
    "silent, 0.02, gl, 1e-4, AP_width",
    "silent, 0.02, gl, 1e-4, adaptation_index2",
    "without enough sodium, 0.3, gna, 0.002, AP_amplitude",
    "stopped after a spike, 0.35, gm, 3e-3, ISI_CV",
    "blocked, 3, gk, 0.001, AHP_slow_time",
  })
  void fromACellThatIs(String how, double amplitude, String name, double value, String feature) {
    assertDescends(
        Map.of("amplitude", amplitude, name, value), run -> measure(feature, run).shortfall());
  }

  @ParameterizedTest
  @CsvSource({"0.02, 3", "0.5, 0", "0.5, 1", "0.2, 12"})
  void aCountLeadsToAnyOther(double amplitude, int wanted) {
    assertDescends(
        Map.of("amplitude", amplitude),
        run -> measure("Spikecount", run).residualOfMean(wanted, 1));
  }

  @Test
  void aBlockedCellIsLedOutOfIt() {
    assertDescends(
        Map.of("amplitude", 8.0, "gk", 0.001),
        run -> measure("depol_block_bool", run).residualOfMean(0, 1));
    assertDescends(Map.of("amplitude", 3.0, "gk", 0.001), Response::block);
  }

  @Test
  void aSpikeThatDiesInTheAxonIsLedToItsEnd() {
    Model model =
        Synthetic.farElectrode().truth().withValues(Map.of("amplitude", 0.3, "gna", 0.015));
    Responses runs = new Responses(model, RunSettings.adaptive(80), 5, 65);
    assertDescends(runs, model, run -> measure("AP_amplitude_from_voltagebase", run).shortfall());
  }

  @Test
  void aMissingFeatureScoresAsInBluePyOptAndWorseThanAPoorOne() {
    Responses runs =
        new Responses(Synthetic.cortical().truth(), RunSettings.adaptive(400), 30, 330);
    Measurement silent = measure("ISI_CV", runs.at(Map.of("amplitude", 0.0)));
    Measurement once = measure("ISI_CV", runs.at(Map.of("amplitude", 0.35, "gm", 3e-3)));
    assertThat(silent.value()).isNaN();
    assertThat(silent.score(0.1, 0.1)).isEqualTo(250);
    assertThat(once.residualOfMean(0.1, 0.1).value())
        .isGreaterThan(30)
        .isLessThan(silent.residualOfMean(0.1, 0.1).value());
  }
}

package org.dualcable.tuning.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.dualcable.tuning.fit.Responses.measure;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Stimuli;
import org.dualcable.tuning.fit.internal.features.FeatureLibrary;
import org.dualcable.tuning.fit.internal.features.Measurement;
import org.dualcable.tuning.fit.internal.features.Response;
import org.junit.jupiter.api.Test;

/** Each feature's slope is its trend over a change of some percent, and no ripple's. */
class FeatureSlopesTest {
  /** Whole numbers, which change in steps. */
  private static final String COUNTS = "(?i).*(count|number|bool|spikes_per|spikes_in).*";

  /** Means over a fixed time, which in a train jump as a spike enters it, and a passive decay. */
  private static final String OF_STEADY_STATE = ".*(stimend|ssse|sag|^time_constant).*";

  private static Model cortical(double amplitude) {
    return Synthetic.cortical().truth().withValues(Map.of("amplitude", amplitude));
  }

  private static RunSettings adaptive(double duration) {
    return RunSettings.adaptive(duration).withTolerance(1e-5);
  }

  @Test
  void underAdaptiveSteps() {
    Set<String> tested = new TreeSet<>();
    tested.addAll(assertSecants(cortical(0.5), adaptive(400), 30, 330, 0.01));
    tested.addAll(assertSecants(cortical(-0.1), adaptive(400), 30, 330, 0.05));
    tested.addAll(assertBursts());
    assertThat(FeatureLibrary.names())
        .filteredOn(name -> !tested.contains(name) && !name.matches(COUNTS))
        .isEmpty();
  }

  /** Three steps make three bursts. */
  private static Set<String> assertBursts() {
    Model.Builder model = cortical(0.1).toBuilder();
    for (int start : new int[] {40, 140, 240}) {
      model.place("soma(0.5)", Stimuli.step(start, 30, Quantity.of(1.2)).named("at" + start));
    }
    return assertSecants(model.build(), adaptive(400), 30, 330, 0.005, ".*burst.*");
  }

  /** Backward Euler's error in a slope is of first order: 9% of the peak's at a step of 0.01. */
  @Test
  void onASlidingGrid() {
    RunSettings sliding = RunSettings.of(100, 0.002).withSlidingGrid(true);
    Model squid = Synthetic.squid().truth().withValues(Map.of("amplitude", 0.15));
    assertThat(assertSecants(squid, sliding, 10, 90, 0.02)).hasSizeGreaterThan(80);
  }

  @Test
  void aCountsSlopeIsItsTrend() {
    Model steady =
        Synthetic.squid().truth().toBuilder()
            .place("soma(0.5)", Stimuli.step(10, 2000, Quantity.of(0.3)).named("long"))
            .build();
    Responses runs = new Responses(steady, RunSettings.adaptive(2010), 10, 2010);
    double gained =
        measure("spike_count", runs.at(Map.of("cm", 0.75))).value()
            - measure("spike_count", runs.at(Map.of("cm", 1.25))).value();
    int cm = List.copyOf(steady.parameters().keySet()).indexOf("cm");
    assertThat(measure("spike_count", runs.at(Map.of())).mean().partial(cm))
        .isCloseTo(-gained / 0.5, withinPercentage(15));
  }

  /** Returns the features that were compared. */
  private static Set<String> assertSecants(
      Model model, RunSettings settings, double start, double end, double change) {
    return assertSecants(model, settings, start, end, change, ".*");
  }

  private static Set<String> assertSecants(
      Model model, RunSettings settings, double start, double end, double change, String names) {
    Response here = new Responses(model, settings, start, end).at(Map.of());
    Responses plain = new Responses(model, settings.withoutSensitivities(), start, end);
    List<String> parameters = List.copyOf(model.parameters().keySet());
    List<Response> above = new ArrayList<>();
    List<Response> below = new ArrayList<>();
    double[] spans = new double[parameters.size()];
    for (int i = 0; i < spans.length; i++) {
      double value = model.value(parameters.get(i));
      // A percent of a potential is taken as a percent of 10 mV.
      spans[i] = change * (value < 0 ? 10 : value);
      above.add(plain.at(Map.of(parameters.get(i), value + spans[i] / 2)));
      below.add(plain.at(Map.of(parameters.get(i), value - spans[i] / 2)));
      assertThat(above.get(i).spikeTimes()).hasSameSizeAs(below.get(i).spikeTimes());
    }
    Set<String> tested = new TreeSet<>();
    List<String> faults = new ArrayList<>();
    for (String name : FeatureLibrary.names()) {
      Measurement found = measure(name, here);
      // Without spikes, the rate is 0 and has the slope towards one.
      boolean isSmooth =
          !name.matches(COUNTS) && (here.spikeTimes().isEmpty() || !name.matches(OF_STEADY_STATE));
      if (name.matches(names) && found.isPresent() && isSmooth && found.value() != 0) {
        double size = 0;
        double error = 0;
        for (int i = 0; i < spans.length; i++) {
          double secant = measure(name, above.get(i)).value() - measure(name, below.get(i)).value();
          size = Math.hypot(size, secant);
          error = Math.hypot(error, found.mean().partial(i) * spans[i] - secant);
        }
        tested.add(name);
        // Some hardly change at all, as the adaptation of a cell that has none.
        double negligible = 0.005 * FeatureLibrary.named(name).tolerance(0);
        if (!(error <= Math.max(0.05 * size, negligible * change / 0.02))) {
          faults.add("%n%s is off by %.2g of %.2g".formatted(name, error, size));
        }
      }
    }
    assertThat(faults).isEmpty();
    return tested;
  }
}

package org.dualcable.tuning.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.dualcable.tuning.fit.Responses.measure;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.dualcable.ad.Dual;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.RunSettings;
import org.dualcable.tuning.fit.internal.features.FeatureDefinition;
import org.dualcable.tuning.fit.internal.features.FeatureLibrary;
import org.dualcable.tuning.fit.internal.features.Measurement;
import org.dualcable.tuning.fit.internal.features.Response;
import org.dualcable.tuning.fit.internal.features.VoltageTrace;
import org.junit.jupiter.api.Test;

class FeatureLibraryTest {
  private static VoltageTrace sampled(double duration, double interval, DoubleUnaryOperator shape) {
    double[] times =
        IntStream.rangeClosed(0, (int) (duration / interval))
            .mapToDouble(i -> i * interval)
            .toArray();
    return VoltageTrace.of(times, Arrays.stream(times).map(shape).toArray());
  }

  /** An optimiser tries anything, and one exception or NaN would end the fit. */
  private static void assertUsable(Response response, String which) {
    for (FeatureDefinition feature : FeatureLibrary.all()) {
      Measurement found = feature.measure(response);
      for (Dual z : List.of(found.residualOfMean(0, 1), found.residualOfMean(99, 1))) {
        assertThat(z.value() + Arrays.stream(z.partials()).sum())
            .as("%s of %s", feature, which)
            .isFinite();
      }
      assertThat(found.shortfall().value()).as("%s of %s", feature, which).isNotNegative();
    }
  }

  @Test
  void theManualListsEveryFeature() {
    assertThat(Path.of(System.getProperty("dualcable.root"), "docs", "features.md"))
        .content()
        .contains(FeatureLibrary.names().stream().map(name -> "`" + name + "`").toList());
  }

  @Test
  void anyRecordingGivesAValueOrAShortfall() {
    SplittableRandom random = new SplittableRandom(0);
    for (int i = 0; i < 100; i++) {
      double duration = Math.exp(random.nextDouble(-3, 5));
      double period = Math.exp(random.nextDouble(-1, 4));
      double level = random.nextDouble(-90, 10);
      double size = random.nextInt(4) * 25;
      double noise = random.nextInt(3) * 4;
      VoltageTrace trace =
          sampled(
              duration,
              duration / random.nextInt(2, 500),
              t -> level + size * Math.sin(6.28 * t / period) + noise * random.nextGaussian());
      double start = random.nextInt(-1, 6) * duration / 4;
      double end = start + duration * Math.exp(random.nextDouble(-6, 1));
      assertUsable(new Response(trace, start, end, -20, random.nextInt(-1, 2)), "recording " + i);
    }
  }

  @Test
  void soDoesAnyModel() {
    Synthetic cortical = Synthetic.cortical();
    Responses runs =
        new Responses(cortical.truth(), RunSettings.adaptive(120).withTolerance(0.01), 30, 110);
    for (int seed = 0; seed < 20; seed++) {
      Map<String, Double> values = new HashMap<>(cortical.scattered(seed, 10));
      values.put("amplitude", 0.05 * Math.pow(seed % 7 - 1, 3));
      assertUsable(runs.at(values), "model " + seed);
    }
  }

  @Test
  void windowsLeaveOutWhatLiesBetweenThem() {
    VoltageTrace spoilt = sampled(200, 0.1, t -> t > 40 && t < 50 ? 30 : t <= 100 ? -70 : -80);
    List<Target.Window> windows = List.of(new Target.Window(60, 200), new Target.Window(0, 30));
    Response whole = new Response(spoilt, 100, 190, -20, -0.1);
    Response clean = new Response(spoilt.within(windows), 100, 190, -20, -0.1);
    assertThat(measure("spike_count", whole).value()).isEqualTo(1);
    assertThat(measure("spike_count", clean).value()).isZero();
    assertThat(measure("rest", clean).value()).isCloseTo(-70, within(1e-9));
    assertThat(measure("ohmic_input_resistance", clean).value()).isCloseTo(100, within(1e-9));
  }

  @Test
  void eachSpikeCountsInAScore() {
    VoltageTrace trace =
        sampled(40, 0.1, t -> -40 - (t < 20 ? 50 : 70) * Math.cos(Math.PI * t / 10));
    Measurement heights = measure("AP_height", new Response(trace, 0, 40, -20));
    assertThat(heights.value()).isCloseTo(20, within(1e-6));
    assertThat(heights.score(20, 5)).isCloseTo(2, within(1e-6));
  }

  @Test
  void saysWhatAProtocolLacks() {
    assertThat(FeatureLibrary.named("AHP_depth").problem(0, 50, 100, 0.1).orElseThrow())
        .contains("AHP_depth needs some time before");
    assertThat(FeatureLibrary.named("voltage_after_stim").problem(10, 100, 100, 0.1).orElseThrow())
        .contains("some time after");
    assertThat(FeatureLibrary.named("ohmic_input_resistance").problem(10, 50, 100, 0).orElseThrow())
        .contains("amplitude");
    assertThat(FeatureLibrary.named("AP_width").problem(0, 100, 100, 0)).isEmpty();
    assertThatThrownBy(() -> FeatureLibrary.named("ap_width"))
        .isInstanceOf(ModelException.class)
        .hasMessageContaining("AP_width");
  }
}

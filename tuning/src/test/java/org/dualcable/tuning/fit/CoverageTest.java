package org.dualcable.tuning.fit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import org.dualcable.solver.RunSettings;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Over many draws of the noise, 95% intervals hold the truth 90 to 99% of the time. */
@Tag("slow")
class CoverageTest {
  /** The fraction of 95% intervals that hold the truth, for each parameter. */
  private static Map<String, Double> coverage(
      Synthetic synthetic, int repeats, IntFunction<FitProblem> draw) {
    Map<String, Double> covered = new LinkedHashMap<>();
    int misfits = 0;
    for (int seed = 0; seed < repeats; seed++) {
      Uncertainty uncertainty =
          Fitter.fit(draw.apply(seed), FitOptions.defaults().withThreads(1)).uncertainty();
      misfits += uncertainty.misfits().isEmpty() ? 0 : 1;
      synthetic
          .truth()
          .parameters()
          .forEach(
              (name, truth) -> {
                Uncertainty.Interval interval = uncertainty.interval(name);
                boolean holds = interval.low() <= truth && truth <= interval.high();
                covered.merge(name, holds ? 1.0 : 0, Double::sum);
              });
    }
    covered.replaceAll((name, count) -> count / repeats);

    assertThat(misfits)
        .as("times that noise was taken for misfit")
        .isLessThanOrEqualTo(repeats / 50);
    return covered;
  }

  private static void assertCovers(Map<String, Double> coverage) {
    assertThat(coverage)
        .allSatisfy((name, fraction) -> assertThat(fraction).as(name).isBetween(0.90, 0.99));
  }

  /** In mV: white noise, an Ornstein-Uhlenbeck process of 10 ms, and a hum's amplitude. */
  @ParameterizedTest
  @CsvSource({"white, 0.3, 0, 0", "slow, 0, 0.3, 0", "mixed, 0.3, 0.1, 0", "mains, 0.1, 0, 0.5"})
  void intervalsCoverTheTruthOfAPassiveCell(String kind, double white, double slow, double hum) {
    Synthetic passive = Synthetic.passive();
    Synthetic longer =
        new Synthetic(passive.truth(), RunSettings.of(200, 0.1), passive.amplitudes(), 0);
    IntFunction<FitProblem> draw =
        seed -> longer.problem(0, target -> Synthetic.noisy(target, seed, white, slow, hum));
    assertCovers(coverage(longer, 200, draw));
  }

  @Test
  void intervalsCoverTheTruthOfASpikingCell() {
    assertCovers(coverage(Synthetic.squid(), 300, Synthetic.squid()::problem));
  }

  @Test
  void intervalsCoverTheTruthWhenNoiseIsCorrelatedAndUnequal() {
    Synthetic cable = Synthetic.cable().withNoise(0);
    IntFunction<FitProblem> draw =
        seed -> {
          Random random = new Random(seed);
          return cable.problem(
              0,
              target -> {
                double[] values = target.values();
                double noise = 0;
                for (int i = 0; i < values.length; i++) {
                  noise = 0.6 * noise + random.nextGaussian();
                  values[i] += noise * (target.probe().equals("tip") ? 0.5 : 0.1);
                }
                return Target.of(target.probe(), target.times(), values);
              });
        };
    assertCovers(coverage(cable, 300, draw));
  }
}

package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.dualcable.solver.internal.stimuli.Playback;
import org.junit.jupiter.api.Test;

/** Adaptive steps follow a sampled current to their tolerance, not from sample to sample. */
class SampledCurrentTest {
  private static final double INTERVAL = 0.05;
  private static final double DURATION = 100;
  private final Random random = new Random(1);

  private static Waveform sampled(DoubleUnaryOperator current) {
    double[] times = IntStream.rangeClosed(0, 2000).mapToDouble(i -> i * INTERVAL).toArray();
    return Waveform.of(times, Arrays.stream(times).map(current).toArray());
  }

  /** Each sample is held until the next. */
  private static Waveform stairs(Waveform line) {
    double[] t = line.times();
    double[] v = line.values();
    return Waveform.of(
        IntStream.range(1, 2 * t.length - 1).mapToDouble(i -> t[i / 2]).toArray(),
        IntStream.range(0, 2 * t.length - 2).mapToDouble(i -> v[i / 2]).toArray());
  }

  private Waveform noisyStep(double height, double noise) {
    return sampled(t -> (t > 10 && t < 80 ? height : 0) + noise * random.nextGaussian());
  }

  private static Waveform outline(Waveform current, double tolerance) {
    return new Playback.Current(current).within(tolerance);
  }

  /** The most charge, in pC, by which the outline is ever behind or ahead. */
  private static double owed(Waveform current, Waveform outline) {
    double owed = 0;
    double most = 0;
    double h = INTERVAL / 7;
    for (int i = 0; i * h < DURATION; i++) {
      owed += h * (current.mean(i * h, (i + 1) * h) - outline.mean(i * h, (i + 1) * h));
      most = Math.max(most, Math.abs(owed));
    }
    return most;
  }

  @Test
  void theChargeStaysWithinItsAllowanceOnFewCorners() {
    Waveform[] currents = {
      noisyStep(0.2, 5e-5),
      stairs(noisyStep(0.2, 5e-5)),
      stairs(sampled(t -> Math.rint(t * 20) * 1e-4)),
      sampled(t -> 0.1 * Math.sin(t * t / 500)),
      sampled(t -> (Math.abs(t - 50) < 0.01 ? 2 : 0) + 5e-5 * random.nextGaussian())
    };
    for (Waveform current : currents) {
      assertThat(outline(current, 1e-3).times()).hasSizeLessThan(300);
      for (double tolerance : new double[] {1e-1, 1e-2, 1e-3, 1e-4, 1e-5}) {
        assertThat(owed(current, outline(current, tolerance))).isLessThan(0.05 * tolerance);
      }
    }
  }

  @Test
  void aWeakCurrentIsFollowedMoreClosely() {
    Waveform current = noisyStep(1e-3, 1e-6);
    assertThat(owed(current, outline(current, 1e-3))).isLessThan(1.01e-6);
  }

  @Test
  void realNoiseAndATightToleranceKeepEverySample() {
    Waveform loud = noisyStep(0.2, 0.02);
    assertThat(outline(loud, 1e-3)).isSameAs(loud);
    Waveform faint = noisyStep(0.2, 5e-5);
    assertThat(outline(faint, 1e-7)).isSameAs(faint);
  }

  @Test
  void aJumpStaysAJump() {
    Waveform outline = outline(stairs(noisyStep(0.2, 5e-5)), 1e-3);
    assertThat(outline.at(80 - 1e-9) - outline.at(80 + 1e-9)).isCloseTo(0.2, within(1e-4));
  }

  @Test
  void spikesAndTheirSensitivitiesAreThoseOfEverySample() {
    Model model = Models.driven(stairs(noisyStep(0.2, 5e-5)));
    RunSettings settings = RunSettings.adaptive(50);
    RunSettings exact = settings.withTolerance(1e-7);
    assertThat(Secants.spikeTimes(Simulator.run(model, settings)))
        .hasSizeGreaterThan(2)
        .containsExactly(Secants.spikeTimes(Simulator.run(model, exact)), within(0.005));
    Secants.assertSpikes(model, settings, exact, 0.01);
  }
}

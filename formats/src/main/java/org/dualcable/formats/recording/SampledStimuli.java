package org.dualcable.formats.recording;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.jspecify.annotations.Nullable;

/** Makes stimuli from samples, without the noise and spike artefacts of a measured current. */
final class SampledStimuli {
  /** Artefacts, and the settling of an edge, are over within this time. */
  private static final double ARTEFACT_MS = 2.5;

  private static final int MIN_PLATEAU_SAMPLES = 5;

  private SampledStimuli() {}

  /** A stored command, exactly: it jumps between plateaus, and is linear elsewhere. */
  static @Nullable Stimulus exact(Trace trace) {
    Trace finite = trace.finite();
    double[] t = finite.times();
    double[] v = finite.values();
    int last = t.length - 1;
    if (last < 1) {
      return null;
    }
    Stimulus.Builder stimulus = new Stimulus.Builder();
    for (int i = 0; i < last; i++) {
      boolean plateau = (i > 0 && v[i - 1] == v[i]) || (i + 1 < last && v[i + 1] == v[i + 2]);
      stimulus.line(t[i], t[i + 1], v[i], plateau ? v[i] : v[i + 1]);
    }
    return stimulus.build();
  }

  /** A measured stimulus: one ideal step if that describes it, or else its samples. */
  static @Nullable Stimulus measured(Trace trace, RecordingBuilder builder) {
    Trace finite = trace.finite();
    Stimulus step = finite.times().length < 2 * MIN_PLATEAU_SAMPLES ? null : step(finite);
    if (step == null) {
      return exact(finite);
    }
    builder.warn("a recorded stimulus that is one noisy step is replaced by the ideal step");
    return step;
  }

  /** The command with each level replaced by its measured median, or null if it has a slope. */
  static @Nullable Stimulus calibrated(Stimulus command, Trace measured) {
    Trace finite = measured.finite();
    double[] commanded = Arrays.stream(finite.times()).map(command::at).toArray();
    double[] levels = Arrays.stream(command.values()).distinct().sorted().toArray();
    double[] medians = new double[levels.length];
    for (int k = 0; k < levels.length; k++) {
      double level = levels[k];
      double[] plateau =
          IntStream.range(0, commanded.length)
              .filter(i -> commanded[i] == level)
              .mapToDouble(i -> finite.values()[i])
              .toArray();
      if (plateau.length < MIN_PLATEAU_SAMPLES) {
        return null;
      }
      medians[k] = new Median().evaluate(plateau);
    }
    return command.map(level -> medians[Arrays.binarySearch(levels, level)]);
  }

  private static @Nullable Stimulus step(Trace trace) {
    double[] t = trace.times();
    double[] v = trace.values();
    int n = v.length;
    double noise =
        median(IntStream.range(1, n).mapToDouble(i -> Math.abs(v[i] - v[i - 1])).toArray());
    if (noise == 0) {
      return null;
    }
    // The running sum about the mean turns at the two edges of a step.
    double mean = Arrays.stream(v).average().orElseThrow();
    double[] sums = new double[n + 1];
    int highest = 0;
    int lowest = 0;
    for (int i = 1; i < n; i++) {
      sums[i] = sums[i - 1] + v[i - 1] - mean;
      highest = sums[i] > sums[highest] ? i : highest;
      lowest = sums[i] < sums[lowest] ? i : lowest;
    }
    int on = Math.min(highest, lowest);
    int off = Math.max(highest, lowest);
    if (on < MIN_PLATEAU_SAMPLES || off - on < MIN_PLATEAU_SAMPLES) {
      return null;
    }
    double holding = new Median().evaluate(v, 0, on);
    double level = new Median().evaluate(v, on, off - on);
    double height = Math.abs(level - holding);
    Stimulus step =
        new Stimulus.Builder()
            .hold(t[0], t[on], holding)
            .hold(t[on], t[off], level)
            .hold(t[off], t[n - 1], holding)
            .build();
    double[] residual = IntStream.range(0, n).mapToDouble(i -> v[i] - step.at(t[i])).toArray();
    for (int i = 0; i < n; i++) {
      boolean quiet = t[i] < t[on] - ARTEFACT_MS || t[i] > t[off] + ARTEFACT_MS;
      if (quiet && Math.abs(residual[i]) > Math.max(height / 4, 8 * noise)) {
        return null;
      }
    }
    int block = Math.max(MIN_PLATEAU_SAMPLES, (int) (2 * ARTEFACT_MS * n / (t[n - 1] - t[0])));
    for (int i = 0; i < n - block; i += block) {
      if (Math.abs(new Median().evaluate(residual, i, block)) > Math.max(height / 20, 4 * noise)) {
        return null;
      }
    }
    return height > 2 * noise ? step : null;
  }

  private static double median(double[] values) {
    return new Median().evaluate(values);
  }
}

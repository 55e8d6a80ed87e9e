package org.dualcable.formats.recording.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.dualcable.formats.recording.internal.ReaderOptions.Playback;
import org.jspecify.annotations.Nullable;

/** Makes stimuli from samples, and rids a measured current of its noise and spike artefacts. */
public final class SampledStimuli {
  /** Artefacts, and the settling of an edge, are over within this time. */
  private static final double ARTEFACT_MS = 2.5;

  private static final int MIN_PLATEAU_SAMPLES = 5;

  /** An amplifier's own noise is below these. More, on a small step, was injected on purpose. */
  private static final double MAX_NOISE_NA = 0.02;

  private static final double MAX_NOISE_MV = 1;
  private static final double SD_PER_MEDIAN_SIZE = 1.4826;

  /** A level is off if it is this many standard errors from the step's. */
  private static final double DRIFT_ERRORS = 5;

  private SampledStimuli() {}

  /** A stored command. It is played as it is, unless the options ask for its ideal steps. */
  public static @Nullable Knots command(Trace trace, boolean stepwise, RecordingBuilder builder) {
    return played(trace, true, stepwise, builder);
  }

  /** A measured stimulus: one ideal step if that describes it, or else its samples. */
  public static @Nullable Knots measured(Trace trace, RecordingBuilder builder) {
    return played(trace, false, false, builder);
  }

  /** A command if its header or signal's name says so, and else a measured stimulus. */
  public static @Nullable Knots named(String name, Trace trace, RecordingBuilder builder) {
    return played(trace, Heading.parse(name).isNamedAsCommand(), false, builder);
  }

  private static @Nullable Knots played(
      Trace trace, boolean command, boolean stepwise, RecordingBuilder builder) {
    Trace finite = trace.finite();
    double[] t = finite.times();
    if (t.length < 2 || !(t[t.length - 1] > t[0])) {
      builder.warn("a stimulus with fewer than two samples is not read");
      return null;
    }
    if (!IntStream.range(1, t.length).allMatch(i -> t[i] >= t[i - 1])) {
      throw builder.error("the times of a stimulus do not increase");
    }
    if (t.length < trace.times().length) {
      builder.warn("samples of a stimulus that are empty or not finite are bridged");
    }
    Knots step = t.length < 2 * MIN_PLATEAU_SAMPLES ? null : step(finite);
    Trace levelled = step == null ? Plateaus.levelled(finite) : null;
    Knots ideal = levelled == null ? step : exact(levelled, stepwise);
    Playback playback = builder.options.playback;
    if (playback == Playback.STEP) {
      if (ideal != null) {
        return ideal;
      }
      builder.warn("stimulus_as = \"step\" leaves alone the stimuli that are not noisy steps");
    }
    if (playback == Playback.AUTO && step != null && hasOnlyInstrumentNoise(finite, step)) {
      if (!command) {
        builder.warn(
            "a recorded stimulus that is one noisy step is replaced by the ideal step;"
                + " stimulus_as = \"samples\" keeps it");
        return step;
      }
      builder.warn(
          "a stimulus that looks like a measured step is played with its noise, as it is stored;"
              + " stimulus_as = \"step\" plays the ideal step");
    }
    return exact(finite, stepwise).resembling(ideal);
  }

  /** Samples, exactly: they jump between plateaus, and are linear elsewhere unless stepwise. */
  private static Knots exact(Trace trace, boolean stepwise) {
    double[] t = trace.times();
    double[] v = trace.values();
    int last = t.length - 1;
    Knots.Builder stimulus = new Knots.Builder();
    for (int i = 0; i < last; i++) {
      // A table that repeats a time has its jumps there, and ramps between its other rows.
      boolean besideJump = (i > 0 && t[i - 1] == t[i]) || (i + 1 < last && t[i + 1] == t[i + 2]);
      boolean plateau = (i > 0 && v[i - 1] == v[i]) || (i + 1 < last && v[i + 1] == v[i + 2]);
      stimulus.line(t[i], t[i + 1], v[i], stepwise || (plateau && !besideJump) ? v[i] : v[i + 1]);
    }
    return stimulus.build();
  }

  /**
   * An instrument's noise is there before the step as well, and is small. Noise that comes on with
   * the step, or is a large part of it, was injected on purpose.
   */
  private static boolean hasOnlyInstrumentNoise(Trace trace, Knots step) {
    double[] v = trace.values();
    double on = step.times()[1];
    double off = step.times()[3];
    double height = Math.abs(step.values()[2] - step.values()[0]);
    double before = spread(trace, step, Double.NEGATIVE_INFINITY, on);
    double during = spread(trace, step, on, off);
    double instrument = trace.unit().isCurrent() ? MAX_NOISE_NA : MAX_NOISE_MV;
    return IntStream.range(1, v.length)
            .anyMatch(i -> trace.times()[i] < on - ARTEFACT_MS && v[i] != v[0])
        && during <= Math.max(3 * before, height / 50)
        && during <= Math.max(instrument, height / 10);
  }

  /** The standard deviation about the step, from the median size, which artefacts do not move. */
  private static double spread(Trace trace, Knots step, double from, double to) {
    double[] t = trace.times();
    return SD_PER_MEDIAN_SIZE
        * median(
            IntStream.range(0, t.length)
                .filter(i -> t[i] >= from && t[i] < to)
                .mapToDouble(i -> Math.abs(trace.values()[i] - step.at(t[i])))
                .toArray());
  }

  /** The command with each level replaced by its measured median, or null if it has a slope. */
  public static @Nullable Knots calibrated(Knots command, Trace measured) {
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

  private static @Nullable Knots step(Trace trace) {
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
    if (!(t[0] < t[on] && t[on] < t[off] && t[off] < t[n - 1])) {
      return null;
    }
    double holding = new Median().evaluate(v, 0, on);
    double level = new Median().evaluate(v, on, off - on);
    double height = Math.abs(level - holding);
    Knots step =
        new Knots.Builder()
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
    double limit = Math.max(height / 20, 4 * noise);
    return height > 2 * noise
            && !departs(residual, block, limit)
            && !drifts(residual, on, off, block, height)
        ? step
        : null;
  }

  /**
   * Whether a quarter of the step, or of the time on either side, is off its level. Over so many
   * samples a ramp or a second level shows, though in any short block the noise hides it.
   */
  private static boolean drifts(double[] residual, int on, int off, int block, double height) {
    double[] levels =
        IntStream.range(0, residual.length / block)
            .mapToDouble(i -> new Median().evaluate(residual, i * block, block))
            .toArray();
    // From neighbours, so that hum counts as noise and a slope does not.
    double scatter =
        median(
            IntStream.range(1, levels.length)
                .mapToDouble(i -> Math.abs(levels[i] - levels[i - 1]))
                .toArray());
    int[] edges = {0, on, off, residual.length};
    for (int part = 0; part < 3; part++) {
      int length = (edges[part + 1] - edges[part]) / 4;
      double limit =
          Math.max(height / 20, DRIFT_ERRORS * scatter * Math.sqrt((double) block / length));
      for (int quarter = 0; quarter < 4 && length >= block; quarter++) {
        if (Math.abs(new Median().evaluate(residual, edges[part] + quarter * length, length))
            > limit) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * Whether the median of some block of samples passes a limit. The artefact of a wide spike may do
   * so a little, but it is a capacitor's current, and with the blocks beside it has no net charge.
   */
  private static boolean departs(double[] residual, int block, double limit) {
    for (int i = 0; i < residual.length - block; i += block) {
      double size = Math.abs(new Median().evaluate(residual, i, block));
      double charge =
          Arrays.stream(residual, Math.max(0, i - block), Math.min(residual.length, i + 2 * block))
              .sum();
      if (size > 3 * limit || (size > limit && Math.abs(charge) > limit * block / 2)) {
        return true;
      }
    }
    return false;
  }

  private static double median(double[] values) {
    return new Median().evaluate(values);
  }
}

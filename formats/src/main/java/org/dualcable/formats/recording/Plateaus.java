package org.dualcable.formats.recording;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.moment.StandardDeviation;
import org.jspecify.annotations.Nullable;

/**
 * Levels the last digits of a stimulus that was digitised. A solver treats each knot as an edge, so
 * thousands of knots that differ by a hundredth of a pA cost much and change nothing.
 */
final class Plateaus {
  /** A plateau's samples lie within this share of the stimulus's range, or within the floor. */
  private static final double TOLERANCE = 0.005;

  private static final double FLOOR_NA = 5e-4;
  private static final double FLOOR_MV = 0.05;

  /** A spike leaves a blip of a few tolerances in the measured current, which is over by then. */
  private static final double ARTEFACT_MS = 2.5;

  private static final int MIN_SAMPLES = 20;

  private Plateaus() {}

  /**
   * The trace with each plateau at its mean, or null unless it is steps with a digitiser's noise.
   */
  static @Nullable Trace levelled(Trace trace) {
    double[] v = trace.values();
    DoubleSummaryStatistics all = Arrays.stream(v).summaryStatistics();
    double floor = trace.unit().isCurrent() ? FLOOR_NA : FLOOR_MV;
    double tolerance = Math.max(floor, TOLERANCE * (all.getMax() - all.getMin()));
    if (v.length < MIN_SAMPLES || !startsWithFaintNoise(trace, Math.min(floor, tolerance / 4))) {
      return null;
    }
    double[] levelled = v.clone();
    int onPlateaus = 0;
    double firstStair = Double.NaN;
    double previous = Double.NaN;
    int previousEnd = 0;
    int from = 0;
    while (from < v.length) {
      DoubleSummaryStatistics run = new DoubleSummaryStatistics();
      int to = from;
      while (to < v.length
          && Math.max(run.getMax(), v[to]) - Math.min(run.getMin(), v[to]) <= tolerance) {
        run.accept(v[to++]);
      }
      if (to - from >= MIN_SAMPLES) {
        double level = run.getAverage();
        boolean resumes =
            Math.abs(level - previous) < tolerance / 2
                && trace.times()[from] - trace.times()[previousEnd] < ARTEFACT_MS
                && Arrays.stream(v, previousEnd, from)
                    .allMatch(x -> Math.abs(x - level) < 3 * tolerance);
        Arrays.fill(levelled, resumes ? previousEnd : from, to, resumes ? previous : level);
        onPlateaus += to - from;
        previousEnd = to;
        // A slow ramp or wave would become many small steps in a row.
        firstStair = Math.abs(level - previous) < 2 * tolerance ? firstStair : level;
        previous = resumes ? previous : level;
      }
      if (Math.abs(previous - firstStair) > 3 * tolerance) {
        return null;
      }
      from = to;
    }
    return onPlateaus >= 0.9 * v.length ? new Trace(trace.times(), levelled, trace.unit()) : null;
  }

  /** A computed command starts still or smoothly; a digitised one goes up and down. */
  private static boolean startsWithFaintNoise(Trace trace, double largestSd) {
    double[] v = Arrays.copyOf(trace.values(), MIN_SAMPLES);
    double sd = new StandardDeviation().evaluate(v);
    return IntStream.range(1, v.length).anyMatch(i -> v[i] > v[i - 1])
        && IntStream.range(1, v.length).anyMatch(i -> v[i] < v[i - 1])
        && sd < largestSd;
  }
}

package org.dualcable.formats.recording.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.moment.StandardDeviation;
import org.jspecify.annotations.Nullable;

/**
 * Finds the steps in a stimulus that was digitised, by levelling its last digits. Features need
 * their edges and heights.
 */
final class Plateaus {
  /** A plateau's samples lie within this share of the stimulus's range, or within the floor. */
  private static final double TOLERANCE = 0.005;

  private static final double FLOOR_NA = 5e-4;
  private static final double FLOOR_MV = 0.05;

  /** A spike leaves a blip of a few tolerances in the measured current, which is over by then. */
  private static final double ARTEFACT_MS = 2.5;

  /** An edge may ring this many times as far from its middle as its two levels are. */
  private static final double OVERSHOOT = 1.5;

  private static final int MIN_SAMPLES = 20;

  /** The samples from one index to before another. */
  private record Plateau(int from, int to, double mean) {}

  private Plateaus() {}

  /**
   * The trace with level plateaus and sharp edges, or null unless it is steps with a digitiser's
   * noise.
   */
  static @Nullable Trace levelled(Trace trace) {
    double[] v = trace.values();
    DoubleSummaryStatistics all = Arrays.stream(v).summaryStatistics();
    double floor = trace.unit().isCurrent() ? FLOOR_NA : FLOOR_MV;
    double tolerance = Math.max(floor, TOLERANCE * (all.getMax() - all.getMin()));
    if (v.length < MIN_SAMPLES || !startsWithFaintNoise(trace, Math.min(floor, tolerance / 4))) {
      return null;
    }
    List<Plateau> plateaus = plateaus(v, tolerance);
    if (plateaus.stream().mapToInt(each -> each.to - each.from).sum() < 0.9 * v.length
        || creeps(plateaus, tolerance)) {
      return null;
    }
    double[] levelled = v.clone();
    Plateau previous = null;
    for (Plateau plateau : atCommonLevels(plateaus, tolerance)) {
      Arrays.fill(levelled, plateau.from, plateau.to, plateau.mean);
      if (previous != null
          && trace.times()[plateau.from] - trace.times()[previous.to] < ARTEFACT_MS) {
        sharpen(levelled, previous, plateau, tolerance);
      }
      previous = plateau;
    }
    return new Trace(trace.times(), levelled, trace.unit());
  }

  private static List<Plateau> plateaus(double[] v, double tolerance) {
    List<Plateau> plateaus = new ArrayList<>();
    for (int from = 0, to = 0; from < v.length; from = to) {
      DoubleSummaryStatistics run = new DoubleSummaryStatistics();
      do {
        run.accept(v[to++]);
      } while (to < v.length
          && Math.max(run.getMax(), v[to]) - Math.min(run.getMin(), v[to]) <= tolerance);
      if (to - from >= MIN_SAMPLES) {
        plateaus.add(new Plateau(from, to, run.getAverage()));
      }
    }
    return plateaus;
  }

  /** A slow ramp or wave looks like many small steps in a row. */
  private static boolean creeps(List<Plateau> plateaus, double tolerance) {
    double firstStair = Double.NaN;
    double previous = Double.NaN;
    for (Plateau plateau : plateaus) {
      firstStair = Math.abs(plateau.mean - previous) < 2 * tolerance ? firstStair : plateau.mean;
      previous = plateau.mean;
      if (Math.abs(previous - firstStair) > 3 * tolerance) {
        return true;
      }
    }
    return false;
  }

  /** Each plateau takes the level of the longest one that it cannot be told from. */
  private static List<Plateau> atCommonLevels(List<Plateau> plateaus, double tolerance) {
    List<Plateau> common = new ArrayList<>(plateaus);
    common.sort(Comparator.comparingInt(each -> each.from - each.to));
    Set<Double> levels = new LinkedHashSet<>();
    for (int i = 0; i < common.size(); i++) {
      Plateau plateau = common.get(i);
      double level =
          levels.stream()
              .filter(known -> Math.abs(known - plateau.mean) < tolerance)
              .findFirst()
              .orElse(plateau.mean);
      levels.add(level);
      common.set(i, new Plateau(plateau.from, plateau.to, level));
    }
    common.sort(Comparator.comparingInt(Plateau::from));
    return common;
  }

  /** A filter rounds an edge, which becomes a jump where it is half way. A brief pulse stays. */
  private static void sharpen(double[] v, Plateau first, Plateau second, double tolerance) {
    double middle = (first.mean + second.mean) / 2;
    double reach = OVERSHOOT * Math.abs(second.mean - middle) + 3 * tolerance;
    if (Arrays.stream(v, first.to, second.from).allMatch(x -> Math.abs(x - middle) < reach)) {
      int edge = first.to;
      while (edge < second.from && (v[edge] - middle) * (first.mean - middle) > 0) {
        edge++;
      }
      Arrays.fill(v, first.to, edge, first.mean);
      Arrays.fill(v, edge, second.from, second.mean);
    }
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

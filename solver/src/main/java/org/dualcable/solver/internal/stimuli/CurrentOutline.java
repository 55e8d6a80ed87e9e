package org.dualcable.solver.internal.stimuli;

import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import org.dualcable.solver.Waveform;

/**
 * A sampled current with only those corners that a tolerance can see. Adaptive steps end on every
 * corner, and a digitiser's last bit makes one of every sample.
 *
 * <p>The outline is the least-squares line through some of the corners' times. More are added until
 * the charge that it has delivered is, at every instant, within an allowance of the waveform's. A
 * charge q moves a capacitance C by q / C, so this bounds the error of the voltage.
 */
final class CurrentOutline {
  /** The allowance is the charge that moves a small cell, of this many nF, by the tolerance. */
  private static final double CAPACITANCE = 0.05;

  /** A weak current may be meant for a smaller cell: one that it moves by 1 mV in this many ms. */
  private static final double CHARGING_TIME = 1;

  /** A waveform with fewer corners is cheap as it is. */
  private static final int FEWEST_CORNERS = 100;

  /** A jump between two samples can be bridged if it holds less than this many allowances. */
  private static final double BRIDGED = 4;

  private static final int MOST_ROUNDS = 100;

  /** The corners' times, and the waveform's value before and after each. */
  private final double[] times;

  private final double[] before;
  private final double[] after;
  private final int last;

  /** In pC. */
  private final double allowance;

  /** The corners that the outline has, and those among them at which it jumps. */
  private final BitSet knots = new BitSet();

  private final BitSet jumps = new BitSet();

  /** The outline's value before and after each of its knots. */
  private final double[] left;

  private final double[] right;

  private CurrentOutline(Waveform current, double[] corners, double tolerance) {
    times = corners;
    last = times.length - 1;
    before = new double[times.length];
    after = new double[times.length];
    left = new double[times.length];
    right = new double[times.length];
    double[] t = current.times();
    double[] v = current.values();
    for (int corner = 0, i = 0; corner <= last; corner++) {
      while (t[i] < times[corner]) {
        i++;
      }
      before[corner] = v[i];
      while (i + 1 < t.length && t[i + 1] == t[i]) {
        i++;
      }
      after[corner] = v[i];
    }
    DoubleSummaryStatistics all = Arrays.stream(v).summaryStatistics();
    allowance = tolerance * Math.min(CAPACITANCE, (all.getMax() - all.getMin()) * CHARGING_TIME);
  }

  /** The outline at a tolerance in mV, or the current itself unless that halves its corners. */
  static Waveform of(Waveform current, double tolerance) {
    Corners corners = Corners.of(current);
    double[] times =
        DoubleStream.concat(Arrays.stream(corners.jumps()), Arrays.stream(corners.bends()))
            .sorted()
            .toArray();
    if (times.length < FEWEST_CORNERS) {
      return current;
    }
    CurrentOutline outline = new CurrentOutline(current, times, tolerance);
    outline.keepLargeJumps();
    for (int round = 0; round < MOST_ROUNDS && outline.isSparse(); round++) {
      outline.project();
      if (!outline.refine()) {
        return outline.waveform();
      }
    }
    return current;
  }

  private boolean isSparse() {
    return 2 * knots.cardinality() < times.length;
  }

  private void keepLargeJumps() {
    jumps.set(0);
    jumps.set(last);
    for (int i = 1; i < last; i++) {
      double room = Math.min(times[i] - times[i - 1], times[i + 1] - times[i]);
      jumps.set(i, Math.abs(after[i] - before[i]) * room > BRIDGED * allowance);
    }
    knots.or(jumps);
  }

  /** Solves the tridiagonal normal equations of the knots' hat functions. */
  private void project() {
    int[] at = knots.stream().toArray();
    int size = at.length + jumps.cardinality() - 2;
    double[] diagonal = new double[size];
    double[] upper = new double[size];
    double[] x = new double[size];
    for (int k = 0, row = 0; k + 1 < at.length; k++, row += jumps.get(at[k]) ? 2 : 1) {
      double start = times[at[k]];
      double length = times[at[k + 1]] - start;
      diagonal[row] += length / 3;
      diagonal[row + 1] += length / 3;
      upper[row] = length / 6;
      for (int i = at[k]; i < at[k + 1]; i++) {
        double h = times[i + 1] - times[i];
        double charge = h * (after[i] + before[i + 1]) / 2;
        double moment = charge * (times[i] - start) + h * h * (after[i] + 2 * before[i + 1]) / 6;
        x[row] += charge - moment / length;
        x[row + 1] += moment / length;
      }
    }
    for (int row = 1; row < size; row++) {
      double factor = upper[row - 1] / diagonal[row - 1];
      diagonal[row] -= factor * upper[row - 1];
      x[row] -= factor * x[row - 1];
    }
    for (int row = size - 1; row >= 0; row--) {
      x[row] = (x[row] - (row + 1 < size ? upper[row] * x[row + 1] : 0)) / diagonal[row];
    }
    for (int k = 0, row = 0; k + 1 < at.length; k++, row += jumps.get(at[k]) ? 2 : 1) {
      right[at[k]] = x[row];
      left[at[k + 1]] = x[row + 1];
    }
  }

  /** Adds a knot to each stretch that is off by more than the allowance; false if there is none. */
  private boolean refine() {
    int[] at = knots.stream().toArray();
    boolean off = false;
    double owed = 0;
    for (int k = 0; k + 1 < at.length; k++) {
      int from = at[k];
      int to = at[k + 1];
      double slope = (left[to] - right[from]) / (times[to] - times[from]);
      double most = 0;
      int worst = from;
      for (int i = from; i < to; i++) {
        double h = times[i + 1] - times[i];
        double first = after[i] - right[from] - slope * (times[i] - times[from]);
        double second = before[i + 1] - right[from] - slope * (times[i + 1] - times[from]);
        // The charge that is owed has its extreme where the two lines cross.
        double crossing = first * second < 0 ? h * first / (first - second) : 0;
        double extreme = Math.abs(owed + crossing * first / 2);
        owed += h * (first + second) / 2;
        extreme = Math.max(extreme, Math.abs(owed));
        worst = extreme > most ? i : worst;
        most = Math.max(most, extreme);
      }
      if (!(most <= allowance)) {
        off = true;
        split(from, to, worst);
      }
    }
    return off;
  }

  private void split(int from, int to, int worst) {
    if (to - from > 1) {
      // A knot beside another one would shorten the stretch by next to nothing.
      int margin = Math.max(1, (to - from) / 4);
      knots.set(Math.max(from + margin, Math.min(to - margin, worst)));
    } else if (!knots.get(Math.max(0, from - 1)) || !knots.get(Math.min(last, to + 1))) {
      // One piece is off only through its neighbours, or through a jump that was bridged.
      knots.set(Math.max(0, from - 1), Math.min(last, to + 1) + 1);
    } else {
      jumps.set(from, to + 1);
    }
  }

  private Waveform waveform() {
    DoubleStream.Builder t = DoubleStream.builder();
    DoubleStream.Builder v = DoubleStream.builder();
    for (int knot : knots.stream().toArray()) {
      if (knot > 0) {
        t.add(times[knot]);
        v.add(left[knot]);
      }
      if (knot < last && jumps.get(knot)) {
        t.add(times[knot]);
        v.add(right[knot]);
      }
    }
    return Waveform.of(t.build().toArray(), v.build().toArray());
  }
}

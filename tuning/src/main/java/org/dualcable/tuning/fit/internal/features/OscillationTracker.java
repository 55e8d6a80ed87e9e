package org.dualcable.tuning.fit.internal.features;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.ad.Dual;
import org.dualcable.tuning.fit.internal.math.ArrayMath;

/** The size and the cycles of an oscillation, wherever its mean lies. */
final class OscillationTracker implements Tracker {
  /** When the trace had risen from each trough by the swing. */
  final List<Dual> rises = new ArrayList<>();

  private final double[] clock;
  private final double swing;
  private final Dual zero;
  private final double[] sum;
  private final double[] sumOfSquares;
  private final double[] previous;
  private final double[] trough;
  private double highest = Double.NEGATIVE_INFINITY;
  private boolean falling;
  private int count;

  /** A turn counts once the trace has come back from it by {@code swing}. */
  OscillationTracker(double[] clock, double swing, Dual zero) {
    this.clock = clock;
    this.swing = swing;
    this.zero = zero;
    sum = new double[zero.partials().length + 1];
    sumOfSquares = sum.clone();
    previous = sum.clone();
    trough = sum.clone();
  }

  @Override
  public void add(int sample, double[] row) {
    count++;
    ArrayMath.addTo(sum, 1, row);
    ArrayMath.addTo(sumOfSquares, 2 * row[0], row);
    sumOfSquares[0] -= row[0] * row[0];
    if (!falling) {
      highest = Math.max(highest, row[0]);
      falling = row[0] < highest - swing;
      System.arraycopy(row, 0, trough, 0, row.length);
    } else if (row[0] < trough[0]) {
      System.arraycopy(row, 0, trough, 0, row.length);
    } else if (row[0] > trough[0] + swing) {
      Dual level = Rows.dual(zero, trough).add(swing);
      Dual before = Rows.dual(zero, previous);
      rises.add(
          Rows.crossing(clock[sample - 1], before, clock[sample], Rows.dual(zero, row), level));
      falling = false;
      highest = row[0];
    }
    System.arraycopy(row, 0, previous, 0, row.length);
  }

  Dual amplitude() {
    Dual mean = Rows.dual(zero, sum).div(count);
    Dual variance = Rows.dual(zero, sumOfSquares).div(count).sub(mean.pow(2));
    return variance.value() > 0 ? variance.mul(8).sqrt() : zero;
  }
}

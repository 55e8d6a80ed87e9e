package org.dualcable.tuning.fit.internal.loss;

/** Parameter values with their loss in some stage. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and the array is never changed.
public record Point(double[] values, double loss) {
  public Point orBetter(Point other) {
    return other.loss < loss ? other : this;
  }
}

package org.dualcable.tuning.fit.internal;

/** Parameter values with their loss in some stage. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and the array is never changed.
record Point(double[] values, double loss) {
  Point orBetter(Point other) {
    return other.loss < loss ? other : this;
  }
}

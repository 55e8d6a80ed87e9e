package org.dualcable.tuning.fit.internal.loss;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;

/** Parameter values with their loss in some stage. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and the array is never changed.
public record Point(double[] values, double loss) {
  public Point orBetter(Point other) {
    return other.loss < loss ? other : this;
  }

  /** A hash of values and other numbers, long enough that two in one search are not the same. */
  public static long digest(double[] values, double... more) {
    return DoubleStream.concat(Arrays.stream(values), Arrays.stream(more))
        .mapToLong(Double::doubleToLongBits)
        .reduce(0, (hash, bits) -> new SplittableRandom(hash ^ bits).nextLong());
  }
}

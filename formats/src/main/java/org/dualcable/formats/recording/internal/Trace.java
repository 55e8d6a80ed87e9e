package org.dualcable.formats.recording.internal;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Samples in ms and in mV or nA, with the unit that the file had them in. */
@SuppressWarnings("ArrayRecordComponent")
public // Never compared, and the arrays are not handed out.
record Trace(double[] times, double[] values, SignalUnit unit) {
  public static Trace converted(double[] times, double[] stored, SignalUnit unit) {
    return new Trace(times, Arrays.stream(stored).map(unit::convert).toArray(), unit);
  }

  public static double[] evenTimes(int samples, double ratePerMs) {
    return IntStream.range(0, samples).mapToDouble(i -> i / ratePerMs).toArray();
  }

  /** The largest size of the finite numbers, or 0. */
  public static double peak(double[] numbers) {
    return Arrays.stream(numbers).filter(Double::isFinite).map(Math::abs).max().orElse(0);
  }

  double peak() {
    return peak(values);
  }

  Trace map(DoubleUnaryOperator change) {
    return new Trace(times, Arrays.stream(values).map(change).toArray(), unit);
  }

  /** This trace without its missing samples. */
  Trace finite() {
    if (Arrays.stream(values).allMatch(Double::isFinite)) {
      return this;
    }
    int[] kept =
        IntStream.range(0, values.length).filter(i -> Double.isFinite(values[i])).toArray();
    return new Trace(
        Arrays.stream(kept).mapToDouble(i -> times[i]).toArray(),
        Arrays.stream(kept).mapToDouble(i -> values[i]).toArray(),
        unit);
  }
}

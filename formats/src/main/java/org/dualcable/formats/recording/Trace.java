package org.dualcable.formats.recording;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Samples in ms and in mV or nA, with the unit that the file had them in. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and the arrays are not handed out.
record Trace(double[] times, double[] values, SignalUnit unit) {
  static Trace converted(double[] times, double[] stored, SignalUnit unit) {
    return new Trace(times, Arrays.stream(stored).map(unit::convert).toArray(), unit);
  }

  static double[] evenTimes(int samples, double ratePerMs) {
    return IntStream.range(0, samples).mapToDouble(i -> i / ratePerMs).toArray();
  }

  /** This trace without its missing samples. */
  Trace finite() {
    int[] kept =
        IntStream.range(0, values.length).filter(i -> Double.isFinite(values[i])).toArray();
    if (kept.length == values.length) {
      return this;
    }
    return new Trace(
        Arrays.stream(kept).mapToDouble(i -> times[i]).toArray(),
        Arrays.stream(kept).mapToDouble(i -> values[i]).toArray(),
        unit);
  }
}

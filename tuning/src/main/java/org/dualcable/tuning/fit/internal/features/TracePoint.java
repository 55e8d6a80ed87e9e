package org.dualcable.tuning.fit.internal.features;

/**
 * One point of a trace. On a sliding grid its time moves with the parameters too.
 *
 * @param rate dv/dt, mV/ms
 * @param slopes d(value)/dp along that motion
 * @param shifts d(time)/dp
 * @param afterGap whether nothing is known between the point before and this one
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and copies would cost.
record TracePoint(
    double time, double value, double rate, double[] slopes, double[] shifts, boolean afterGap) {
  /** d(value)/dp at a fixed time. */
  double sensitivity(int parameter) {
    return slopes[parameter] - rate * shifts[parameter];
  }

  TracePoint withRate(double newRate) {
    return new TracePoint(time, value, newRate, slopes, shifts, afterGap);
  }

  TracePoint followingGap() {
    return new TracePoint(time, value, rate, slopes, shifts, true);
  }
}

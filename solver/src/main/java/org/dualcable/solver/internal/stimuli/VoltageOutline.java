package org.dualcable.solver.internal.stimuli;

import java.util.stream.DoubleStream;
import org.dualcable.solver.Waveform;

/**
 * A sampled command with only the knots that it needs to stay within a tolerance. Steps end on
 * every knot, and most of those in a recorded level or ramp are only its last digit.
 */
final class VoltageOutline {
  private VoltageOutline() {}

  /** Each line goes on for as long as its slope lies in the cone that the skipped knots leave. */
  static Waveform of(Waveform command, double tolerance) {
    double[] times = command.times();
    double[] values = command.values();
    DoubleStream.Builder keptTimes = DoubleStream.builder().add(times[0]);
    DoubleStream.Builder keptValues = DoubleStream.builder().add(values[0]);
    for (int from = 0, to; from < times.length - 1; from = to) {
      double least = Double.NEGATIVE_INFINITY;
      double most = Double.POSITIVE_INFINITY;
      // The held ends are kept apart, or a slow drift would be spread over them.
      for (to = from + 1; from > 0 && to < times.length - 2 && times[to] > times[from]; to++) {
        least =
            Math.max(least, (values[to] - tolerance - values[from]) / (times[to] - times[from]));
        most = Math.min(most, (values[to] + tolerance - values[from]) / (times[to] - times[from]));
        double next = (values[to + 1] - values[from]) / (times[to + 1] - times[from]);
        if (next < least || next > most) {
          break;
        }
      }
      keptTimes.add(times[to]);
      keptValues.add(values[to]);
    }
    return Waveform.of(keptTimes.build().toArray(), keptValues.build().toArray());
  }
}

package org.dualcable.solver.internal.stimuli;

import java.util.stream.DoubleStream;
import org.dualcable.solver.Waveform;

/** The times at which a waveform jumps, and those at which it only bends. Both are in order. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Corners(double[] jumps, double[] bends) {
  /** A knot lies on a straight line if it is off by less than this share of its value. */
  private static final double ROUNDING = 1e-12;

  public static Corners of(Waveform waveform) {
    double[] times = waveform.times();
    double[] values = waveform.values();
    DoubleStream.Builder jumps = DoubleStream.builder();
    DoubleStream.Builder bends = DoubleStream.builder();
    int last = times.length - 1;
    for (int first = 0, end; first <= last; first = end + 1) {
      end = first;
      while (end < last && times[end + 1] == times[first]) {
        end++;
      }
      // The ends count as jumps, even from 0, since a clamp begins and ends there.
      if (first == 0 || end == last || values[first] != values[end]) {
        jumps.add(times[first]);
        continue;
      }
      double fraction = (times[first] - times[first - 1]) / (times[end + 1] - times[first - 1]);
      double straight = values[first - 1] + fraction * (values[end + 1] - values[first - 1]);
      if (Math.abs(straight - values[first]) > ROUNDING * Math.abs(values[first])) {
        bends.add(times[first]);
      }
    }
    return new Corners(jumps.build().toArray(), bends.build().toArray());
  }
}

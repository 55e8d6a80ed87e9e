package org.dualcable.solver;

/**
 * A piecewise linear function of time, which is 0 outside its knots. Two knots at one time make a
 * jump. Immutable.
 */
public final class Waveform {
  private final double[] times;
  private final double[] values;

  private Waveform(double[] times, double[] values) {
    this.times = times;
    this.values = values;
  }

  /** A waveform through the given points. Times are in ms, and must not decrease. */
  public static Waveform of(double[] times, double[] values) {
    if (times.length != values.length || times.length < 2) {
      throw new ModelException("a waveform needs as many values as times, and at least two");
    }
    for (int i = 0; i < times.length; i++) {
      if (!Double.isFinite(times[i] + values[i]) || (i > 0 && times[i] < times[i - 1])) {
        throw new ModelException(
            "point %d of the waveform, (%s, %s), is not finite or goes back in time"
                .formatted(i + 1, times[i], values[i]));
      }
    }
    return new Waveform(times.clone(), values.clone());
  }

  /** The time of the first knot. */
  public double start() {
    return times[0];
  }

  /** The time of the last knot. */
  public double end() {
    return times[times.length - 1];
  }

  /** The times of the knots. */
  public double[] times() {
    return times.clone();
  }

  /** The values at the knots. */
  public double[] values() {
    return values.clone();
  }

  /** The value at a time; at a jump, the value after it. */
  public double at(double time) {
    return time < start() || time >= end() ? 0 : onPiece(pieceAt(time), time);
  }

  /** The slope at a time, per ms; at a corner, the slope after it. */
  public double slopeAt(double time) {
    if (time < start() || time >= end()) {
      return 0;
    }
    int piece = pieceAt(time);
    return (values[piece + 1] - values[piece]) / (times[piece + 1] - times[piece]);
  }

  /** The exact mean between two times. */
  public double mean(double from, double to) {
    double sum = 0;
    for (int piece = pieceAt(from); piece < times.length - 1 && times[piece] < to; piece++) {
      double left = Math.max(from, times[piece]);
      double right = Math.min(to, times[piece + 1]);
      if (right > left) {
        sum += (right - left) * onPiece(piece, (left + right) / 2);
      }
    }
    return sum / (to - from);
  }

  private double onPiece(int piece, double time) {
    double fraction = (time - times[piece]) / (times[piece + 1] - times[piece]);
    return values[piece] + fraction * (values[piece + 1] - values[piece]);
  }

  /** The last knot at or before the time, or 0. */
  private int pieceAt(double time) {
    int last = times.length - 1;
    // Recordings are evenly sampled, but for ends that are held, so this is nearly always right.
    double among = (time - times[1]) / (times[last - 1] - times[1]) * (last - 2);
    int guess = (int) Math.max(0, Math.min(last - 1, 1 + among));
    if (times[guess] <= time && time < times[guess + 1]) {
      return guess;
    }
    int low = 0;
    int high = last;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (times[middle] <= time) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }
}

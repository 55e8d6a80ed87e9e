package org.dualcable.formats.recording;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * A piecewise-linear waveform in nA, or in mV under voltage clamp. Two knots at one time make a
 * jump, and the end values hold outside the knots. Immutable.
 */
public final class Stimulus {
  private final double[] times;
  private final double[] values;

  /** The ideal steps that these knots resemble, if they are noisy ones. */
  private final @Nullable Stimulus ideal;

  private Stimulus(double[] times, double[] values, @Nullable Stimulus ideal) {
    this.ideal = ideal;
    this.times = times;
    this.values = values;
  }

  /** A copy of the knots' times in ms, on the sweep's clock. No time occurs more than twice. */
  public double[] times() {
    return times.clone();
  }

  /** A copy of the knots' values. */
  public double[] values() {
    return values.clone();
  }

  /** The value at a time in ms. At a jump it is the value after it. */
  public double at(double time) {
    int found = Arrays.binarySearch(times, time);
    if (found >= 0) {
      return values[found + 1 < times.length && times[found + 1] == time ? found + 1 : found];
    }
    int next = -found - 1;
    if (next == 0 || next == times.length) {
      return values[Math.max(0, next - 1)];
    }
    double fraction = (time - times[next - 1]) / (times[next] - times[next - 1]);
    return values[next - 1] + fraction * (values[next] - values[next - 1]);
  }

  /**
   * The ideal steps, if this is steps with noise on them; else this. It tells the steps' timing.
   */
  public Stimulus idealised() {
    return ideal != null ? ideal : this;
  }

  Stimulus resembling(@Nullable Stimulus steps) {
    return new Stimulus(times, values, steps);
  }

  boolean isFinite() {
    return Arrays.stream(times).allMatch(Double::isFinite)
        && Arrays.stream(values).allMatch(Double::isFinite);
  }

  Stimulus map(DoubleUnaryOperator change) {
    return new Stimulus(
        times,
        Arrays.stream(values).map(change).toArray(),
        ideal == null ? null : ideal.map(change));
  }

  /** Joins straight pieces, given in order and without gaps, into as few knots as it can. */
  static final class Builder {
    private final DoubleStream.Builder times = DoubleStream.builder();
    private final DoubleStream.Builder values = DoubleStream.builder();
    private double lastTime;
    private double lastValue = Double.NaN;
    private boolean lastFlat;

    Builder hold(double start, double end, double value) {
      return line(start, end, value, value);
    }

    Builder line(double start, double end, double from, double to) {
      if (end <= start) {
        return this;
      }
      if (!Double.isNaN(lastValue) && !(lastFlat && from == lastValue && to == from)) {
        add(start, lastValue);
      }
      if (from != lastValue) {
        add(start, from);
      }
      lastTime = end;
      lastValue = to;
      lastFlat = from == to;
      return this;
    }

    private void add(double time, double value) {
      times.add(time);
      values.add(value);
    }

    Stimulus build() {
      add(lastTime, lastValue);
      return new Stimulus(times.build().toArray(), values.build().toArray(), null);
    }
  }
}

package org.dualcable.formats.recording.internal;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** A stimulus while it is being read: straight pieces, where two knots at one time make a jump. */
public final class Knots {
  private final double[] times;
  private final double[] values;
  private final @Nullable Knots ideal;

  private Knots(double[] times, double[] values, @Nullable Knots ideal) {
    this.times = times;
    this.values = values;
    this.ideal = ideal;
  }

  /** In ms. Not a copy. */
  public double[] times() {
    return times;
  }

  /** Not a copy. */
  public double[] values() {
    return values;
  }

  /** The ideal steps that these knots resemble, if they are noisy ones. */
  public @Nullable Knots ideal() {
    return ideal;
  }

  /** At a jump it is the value after it, and outside the knots the nearest one's. */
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

  Knots resembling(@Nullable Knots steps) {
    return new Knots(times, values, steps);
  }

  boolean isFinite() {
    return Arrays.stream(times).allMatch(Double::isFinite)
        && Arrays.stream(values).allMatch(Double::isFinite);
  }

  public Knots map(DoubleUnaryOperator change) {
    return new Knots(
        times,
        Arrays.stream(values).map(change).toArray(),
        ideal == null ? null : ideal.map(change));
  }

  /** Joins straight pieces, given in order and without gaps, into as few knots as it can. */
  public static final class Builder {
    private final DoubleStream.Builder times = DoubleStream.builder();
    private final DoubleStream.Builder values = DoubleStream.builder();
    private double lastTime;
    private double lastValue = Double.NaN;
    private boolean lastFlat;

    Builder hold(double start, double end, double value) {
      return line(start, end, value, value);
    }

    public Builder line(double start, double end, double from, double to) {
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

    public Knots build() {
      add(lastTime, lastValue);
      return new Knots(times.build().toArray(), values.build().toArray(), null);
    }
  }
}

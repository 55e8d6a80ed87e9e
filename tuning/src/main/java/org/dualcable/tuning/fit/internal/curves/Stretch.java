package org.dualcable.tuning.fit.internal.curves;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.dualcable.ad.Dual;

/** A probe's samples over the part of a run that is measured. Times are ms since that began. */
record Stretch(List<Dual> times, List<Dual> values) {
  /**
   * What follows a jump is fastest at first, so each interval is this share of the time so far. A
   * parabola through three such samples finds a peak to about 3 parts in 100,000.
   */
  private static final double GROWTH = 0.04;

  private static final double FIRST_INTERVAL = 1e-3;
  private static final int FEWEST_SAMPLES = 200;

  /** The times to sample in a stretch of this length, from 0 to its end. */
  static double[] grid(double length) {
    DoubleStream.Builder times = DoubleStream.builder();
    double longest = length / FEWEST_SAMPLES;
    double interval = 0;
    for (double time = 0; time + interval / 2 < length; time += interval) {
      times.add(time);
      interval = Math.min(longest, Math.max(FIRST_INTERVAL, GROWTH * time));
    }
    return times.add(length).build().toArray();
  }

  Dual last() {
    return values.get(values.size() - 1);
  }

  /** By the trapezoidal rule. */
  Dual mean() {
    Dual sum = last().constant(0);
    for (int i = 1; i < times.size(); i++) {
      sum = sum.add(values.get(i).add(values.get(i - 1)).mul(times.get(i).sub(times.get(i - 1))));
    }
    return sum.div(times.get(times.size() - 1).sub(times.get(0)).mul(2));
  }

  /** The point with the greatest {@code height}, and the number of samples that lie before it. */
  record Peak(Dual time, Dual value, int before) {}

  /**
   * Between the ends, it is the vertex of a parabola, so both its value and its time have slopes.
   */
  Peak peak(DoubleUnaryOperator height) {
    int top = 0;
    for (int i = 1; i < values.size(); i++) {
      boolean isHigher =
          height.applyAsDouble(values.get(i).value())
              > height.applyAsDouble(values.get(top).value());
      top = isHigher ? i : top;
    }
    if (top == 0 || top == values.size() - 1) {
      return new Peak(times.get(top), values.get(top), top);
    }
    Dual left = times.get(top).sub(times.get(top - 1));
    Dual right = times.get(top + 1).sub(times.get(top));
    Dual rising = values.get(top).sub(values.get(top - 1)).div(left);
    Dual falling = values.get(top + 1).sub(values.get(top)).div(right);
    Dual bend = falling.sub(rising).div(left.add(right));
    Dual slope = rising.add(bend.mul(left));
    Dual offset = slope.div(bend).mul(-0.5);
    return new Peak(
        times.get(top).add(offset),
        values.get(top).add(slope.mul(offset).mul(0.5)),
        offset.value() > 0 ? top + 1 : top);
  }

  Stretch upTo(Peak peak) {
    Stretch part =
        new Stretch(
            new ArrayList<>(times.subList(0, peak.before)),
            new ArrayList<>(values.subList(0, peak.before)));
    part.times.add(peak.time);
    part.values.add(peak.value);
    return part;
  }

  Stretch from(Peak peak) {
    Stretch part =
        new Stretch(new ArrayList<>(List.of(peak.time)), new ArrayList<>(List.of(peak.value)));
    part.times.addAll(times.subList(peak.before, times.size()));
    part.values.addAll(values.subList(peak.before, values.size()));
    return part;
  }
}

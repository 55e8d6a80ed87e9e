package org.dualcable.tuning.fit.internal.curves;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.dualcable.ad.Dual;

/** A probe's samples over the part of a run that is measured. Times are ms since that began. */
record Stretch(List<Dual> times, List<Dual> values) {
  /** What follows a jump is fastest at first, so each interval is this share of the time so far. */
  private static final double GROWTH = 0.08;

  /** The first interval and the longest, as shares of the whole. */
  private static final double FIRST_INTERVAL = 1e-5;

  private static final double LONGEST_INTERVAL = 0.01;

  /** Between samples, a stretch is the polynomial through this many of them. */
  private static final int NODES = 5;

  /** From a sample beside a peak, these find its time and that time's slopes to rounding. */
  private static final int NEWTON_STEPS = 4;

  /** Where a stretch is sampled, as shares of its length from 0 to 1. */
  static final List<Double> GRID = grid();

  record Peak(Dual time, Dual value) {}

  private static List<Double> grid() {
    List<Double> shares = new ArrayList<>();
    double interval = 0;
    for (double share = 0; share + interval / 2 < 1; share += interval) {
      shares.add(share);
      interval = Math.min(LONGEST_INTERVAL, Math.max(FIRST_INTERVAL, GROWTH * share));
    }
    shares.add(1.0);
    return List.copyOf(shares);
  }

  Dual start() {
    return times.get(0);
  }

  Dual end() {
    return times.get(times.size() - 1);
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
    return sum.div(end().sub(start()).mul(2));
  }

  /** Where {@code height} is greatest. Both its value and its time have slopes. */
  Peak peak(DoubleUnaryOperator height) {
    int top = 0;
    for (int i = 1; i < values.size(); i++) {
      boolean isHigher =
          height.applyAsDouble(values.get(i).value())
              > height.applyAsDouble(values.get(top).value());
      top = isHigher ? i : top;
    }
    Peak sampled = new Peak(times.get(top), values.get(top));
    if (top == 0 || top == values.size() - 1) {
      return sampled;
    }
    Dual time = sampled.time;
    for (int step = 0; step < NEWTON_STEPS; step++) {
      Dual[] here = around(top, time);
      time = time.sub(here[1].div(here[2]));
    }
    // At a corner, or on a plateau, there is no vertex to find.
    boolean isVertex =
        time.value() > times.get(top - 1).value() && time.value() < times.get(top + 1).value();
    return isVertex ? new Peak(time, around(top, time)[0]) : sampled;
  }

  /**
   * A part, sampled anew. Its samples move with its ends, so that what is made of them is smooth.
   */
  Stretch between(Dual from, Dual to) {
    Stretch part = new Stretch(new ArrayList<>(), new ArrayList<>());
    int near = 0;
    for (double share : GRID) {
      Dual time = from.add(to.sub(from).mul(share));
      while (near + 1 < times.size() && times.get(near + 1).value() <= time.value()) {
        near++;
      }
      part.times.add(time);
      part.values.add(around(near, time)[0]);
    }
    return part;
  }

  /** The value, slope and curvature at a time, of Newton's polynomial about a sample. */
  private Dual[] around(int sample, Dual time) {
    int first = Math.max(0, Math.min(sample - NODES / 2, times.size() - NODES));
    Dual[] differences = values.subList(first, first + NODES).toArray(new Dual[0]);
    for (int order = 1; order < NODES; order++) {
      for (int i = NODES - 1; i >= order; i--) {
        double span = times.get(first + i).value() - times.get(first + i - order).value();
        differences[i] = differences[i].sub(differences[i - 1]).div(span);
      }
    }
    Dual[] sums = {differences[NODES - 1], time.constant(0), time.constant(0)};
    for (int i = NODES - 2; i >= 0; i--) {
      Dual offset = time.sub(times.get(first + i).value());
      sums[2] = sums[2].mul(offset).add(sums[1].mul(2));
      sums[1] = sums[1].mul(offset).add(sums[0]);
      sums[0] = sums[0].mul(offset).add(differences[i]);
    }
    return sums;
  }
}

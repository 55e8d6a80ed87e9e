package org.dualcable.solver.internal.adaptive;

import java.util.Arrays;
import org.dualcable.solver.internal.support.Lagrange;

/**
 * A watcher's excess q within the last step: the polynomial through its past points, as samples
 * are.
 */
final class WatchedCurve {
  /** Each turn of the search leaves two thirds of the interval; these leave 1e-7 of it. */
  private static final int TURNS = 40;

  private final double[] times;

  /** By age: q's tangents, then its rate, and then its value. */
  private final double[][] samples;

  private final double[] weights;
  private final int lanes;

  /** The last step, ms. */
  final double start;

  final double end;

  WatchedCurve(double[] times, double[][] samples) {
    this.times = times;
    this.samples = samples;
    weights = new double[samples.length];
    lanes = samples[0].length - 2;
    start = times[Math.min(1, samples.length - 1)];
    end = times[0];
  }

  double value(double time) {
    Lagrange.values(times, samples.length, time, weights);
    return sum(lanes + 1);
  }

  /** When q is highest or, with a negative sign, lowest. A step is too short for two turns. */
  double extreme(double sign) {
    double early = start;
    double late = end;
    for (int turn = 0; turn < TURNS; turn++) {
      double third = (late - early) / 3;
      if (sign * value(early + third) < sign * value(late - third)) {
        early += third;
      } else {
        late -= third;
      }
    }
    return (early + late) / 2;
  }

  /** When q rises through 0, between a time at which it is below and one at which it is not. */
  double rise(double below, double above) {
    double early = below;
    double late = above;
    for (double middle; (middle = (early + late) / 2) > early && middle < late; ) {
      if (value(middle) >= 0) {
        late = middle;
      } else {
        early = middle;
      }
    }
    return late;
  }

  /**
   * The tangents of the time of a rise, -(dq/dp) / q'. Both are interpolated with the same weights,
   * so that a shift of the whole spike comes out exactly.
   */
  double[] tangentsOfRise(double time) {
    Lagrange.values(times, samples.length, time, weights);
    double rate = sum(lanes);
    double[] tangents = new double[lanes];
    Arrays.setAll(tangents, lane -> rate == 0 ? 0 : -sum(lane) / rate);
    return tangents;
  }

  private double sum(int part) {
    double sum = 0;
    for (int age = 0; age < weights.length; age++) {
      sum += weights[age] * samples[age][part];
    }
    return sum;
  }
}

package org.dualcable.tuning.fit.internal.features;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dualcable.solver.internal.support.Lagrange;

/**
 * Interpolates between points: the value by the cubic that has the rates at both ends, and the
 * sensitivities S and the rate R by one set of Lagrange weights.
 *
 * <p>A late spike that a parameter delays by θ has S = u - Rθ, where u, the change of its shape, is
 * far the smaller part. With equal weights, S + Rθ gives u back with no error from the large part.
 *
 * <p>Fixed steps that do not slide promise their exact derivative instead. There the value takes
 * the Lagrange weights too, and R is its slope.
 */
final class Curve {
  /** A neighbour this much nearer than the step is long lies beyond a stimulus edge. */
  private static final double UNEVEN = 0.15;

  final List<TracePoint> points;
  final double[] times;

  private final boolean isExact;

  Curve(List<TracePoint> points) {
    this(points, false);
  }

  private Curve(List<TracePoint> points, boolean isExact) {
    this.isExact = isExact;
    this.points = points;
    times = points.stream().mapToDouble(TracePoint::time).toArray();
  }

  /** For points that come without rates: those of the parabola through each three. */
  static Curve withRatesFromValues(List<TracePoint> points) {
    List<TracePoint> rated = new ArrayList<>(points.size());
    for (int i = 0; i < points.size(); i++) {
      TracePoint here = points.get(i);
      TracePoint left = points.get(Math.max(0, i - 1));
      TracePoint right = points.get(Math.min(points.size() - 1, i + 1));
      double before = here.time() - left.time();
      double after = right.time() - here.time();
      double rate =
          before == 0 || after == 0
              ? (right.value() - left.value()) / (before + after)
              : ((here.value() - left.value()) * after / before
                      + (right.value() - here.value()) * before / after)
                  / (before + after);
      rated.add(here.withRate(rate));
    }
    return new Curve(rated);
  }

  /** This curve, with sensitivities that are the exact derivative of its values. */
  Curve exact() {
    return new Curve(points, true);
  }

  /** A curve of the same kind through other points. */
  Curve through(List<TracePoint> others) {
    return new Curve(others, isExact);
  }

  double start() {
    return times[0];
  }

  double end() {
    return times[times.length - 1];
  }

  /** The step that holds a time, by its first point. */
  int stepAt(double time) {
    int found = Arrays.binarySearch(times, time);
    return Math.max(0, Math.min(times.length - 2, found >= 0 ? found - 1 : -found - 2));
  }

  boolean isGap(int step) {
    return points.get(step + 1).afterGap();
  }

  double value(double time) {
    return value(stepAt(time), time);
  }

  double value(int step, double time) {
    if (isExact) {
      double value = 0;
      for (int from = first(step), to = beyond(step), i = from; i < to; i++) {
        value += Lagrange.value(times, from, to, within(step, time), i) * points.get(i).value();
      }
      return value;
    }
    double line = line(step, time);
    if (isGap(step)) {
      return line;
    }
    TracePoint left = points.get(step);
    TracePoint right = points.get(step + 1);
    double length = right.time() - left.time();
    double rise = right.value() - left.value();
    double s = fraction(step, time);
    return line
        + s
            * (1 - s)
            * ((1 - s) * (length * left.rate() - rise) - s * (length * right.rate() - rise));
  }

  /** The value on the straight line between the step's ends. */
  double line(int step, double time) {
    double left = points.get(step).value();
    return left + fraction(step, time) * (points.get(step + 1).value() - left);
  }

  /** Adds a multiple of the sensitivities at a time to a sum, and returns that of the rate. */
  double addSensitivities(int step, double time, double factor, double[] sum) {
    double rate = 0;
    double at = within(step, time);
    for (int from = first(step), to = beyond(step), i = from; i < to; i++) {
      double weight = factor * Lagrange.value(times, from, to, at, i);
      TracePoint point = points.get(i);
      rate +=
          isExact
              ? factor * Lagrange.slope(times, from, to, at, i) * point.value()
              : weight * point.rate();
      for (int parameter = 0; parameter < sum.length; parameter++) {
        sum[parameter] += weight * point.sensitivity(parameter);
      }
    }
    return rate;
  }

  private int first(int step) {
    return isNeighbour(step - 1, step) ? step - 1 : step;
  }

  private int beyond(int step) {
    return isNeighbour(step + 1, step) ? step + 3 : step + 2;
  }

  /** The nearest time within a step. */
  private double within(int step, double time) {
    return Math.max(times[step], Math.min(times[step + 1], time));
  }

  /** A new point at a fixed time. */
  TracePoint pointAt(double time) {
    int step = stepAt(time);
    double[] slopes = new double[points.get(0).slopes().length];
    double rate = addSensitivities(step, time, 1, slopes);
    return new TracePoint(time, value(step, time), rate, slopes, new double[slopes.length], false);
  }

  private boolean isNeighbour(int other, int step) {
    return other >= 0
        && other < times.length - 1
        && !isGap(other)
        && !isGap(step)
        && times[other + 1] - times[other] > UNEVEN * (times[step + 1] - times[step]);
  }

  private double fraction(int step, double time) {
    return Math.max(0, Math.min(1, (time - times[step]) / (times[step + 1] - times[step])));
  }
}

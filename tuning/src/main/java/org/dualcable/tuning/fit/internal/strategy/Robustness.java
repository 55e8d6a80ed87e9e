package org.dualcable.tuning.fit.internal.strategy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.optimise.Search;

/**
 * Chooses, among points with nearly the same loss, one that is not on a brink. A descent tends to
 * end just where a spike comes or goes, and another simulator then finds it on the other side.
 */
final class Robustness {
  /** The simulations that judge one point. */
  static final int COST = 5;

  /** Every coordinate is changed by this: 0.3% of a conductance, or 0.06 mV. */
  private static final double CHANGE = 0.003;

  /** A point must promise this fraction less than the best so far, to be worth judging. */
  private static final double WORTHWHILE = 0.05;

  /**
   * Points whose coordinates differ by less than this, as a root mean square, share their brinks.
   */
  private static final double NEAR = 0.01;

  private final Search search;
  private final Stage stage;
  private final List<double[]> judged = new ArrayList<>();

  /** The most robust so far, with its robust loss. */
  private Point best;

  Robustness(Search search, Stage stage, double[] fallback) {
    this.search = search;
    this.stage = stage;
    best = new Point(fallback, Double.POSITIVE_INFINITY);
  }

  /** The choice, after judging the likeliest points until the search has taken some simulations. */
  double[] among(List<Point> points, int until) {
    for (Point point : points.stream().sorted(Comparator.comparingDouble(Point::loss)).toList()) {
      if (search.simulations + COST > until || point.loss() >= (1 - WORTHWHILE) * best.loss()) {
        break;
      }
      if (judged.stream().noneMatch(other -> isNear(point.values(), other))) {
        best = best.orBetter(judge(point.values()));
      }
    }
    return best.values();
  }

  /** These values, unless the choice so far is clearly more robust. */
  double[] preferring(double[] values) {
    Point own = judge(values);
    return best.loss() < (1 - WORTHWHILE) * own.loss() ? best.values() : values;
  }

  private Point judge(double[] values) {
    judged.add(values);
    double around = 0;
    for (int pair = 0; pair < 2; pair++) {
      double[] way =
          search.random.doubles(values.length).map(x -> x < 0.5 ? -CHANGE : CHANGE).toArray();
      around +=
          search.loss(stage, moved(values, way, 1)) + search.loss(stage, moved(values, way, -1));
    }
    // Half is the converged model's loss, and half the mean of its neighbours'.
    double converged = search.loss(stage.converged(), values);

    return new Point(values, converged / 2 + around / 8);
  }

  private double[] moved(double[] values, double[] way, int sign) {
    double[] moved = new double[values.length];
    Arrays.setAll(
        moved,
        i -> search.axes.get(i).value(search.axes.get(i).coordinate(values[i]) + sign * way[i]));
    return moved;
  }

  private boolean isNear(double[] one, double[] other) {
    double[] gaps = new double[one.length];
    Arrays.setAll(
        gaps, i -> search.axes.get(i).coordinate(one[i]) - search.axes.get(i).coordinate(other[i]));
    return ArrayMath.norm(gaps) < NEAR * Math.sqrt(one.length);
  }
}

package org.dualcable.tuning.fit.internal.parameters;

import java.util.List;
import java.util.SplittableRandom;
import org.dualcable.tuning.fit.Bounds;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.Prior;

/** Draws starts evenly on each parameter's scale, or from its prior, within all bounds. */
final class RandomStart {
  /** A range from 0 is drawn by decades from its upper end over this. */
  private static final double SPAN_FROM_ZERO = 1e3;

  /** Bounds this far apart span decades. */
  private static final double DECADES = 100;

  /** Without bounds, random starts lie within this of the given one, in coordinates. */
  private static final double SCATTER = 1;

  /** After this many draws that break a derived bound, the last is moved inside. */
  private static final int MOST_DRAWS = 2000;

  private RandomStart() {}

  static double[] draw(FitProblem problem, List<ParameterScale> axes, SplittableRandom random) {
    DerivedBounds derived = new DerivedBounds(problem, axes);
    List<String> names = problem.parameters();
    double[] start = problem.start();
    double[] values = new double[start.length];
    for (int draw = 0; draw < MOST_DRAWS; draw++) {
      for (int i = 0; i < values.length; i++) {
        values[i] = draw(problem, names.get(i), start[i], axes.get(i), random);
      }
      if (derived.hold(values)) {
        return values;
      }
    }
    return derived.nearestInside(values).orElse(values);
  }

  private static double draw(
      FitProblem problem, String name, double start, ParameterScale axis, SplittableRandom random) {
    Prior prior = problem.priors().get(name);
    for (int draw = 0; prior != null && draw < MOST_DRAWS; draw++) {
      double value = prior.mean() + prior.sd() * random.nextGaussian();
      if (value == axis.clamp(value)) {
        return value;
      }
    }
    Bounds given = problem.boundsOf(name);
    return problem.hasStart(name)
        ? near(start, given, axis, random)
        : anywhere(given, axis, random);
  }

  /**
   * A value between finite bounds. A positive range that is narrow, or begins at 0, may be meant
   * evenly or by decades, so half of the draws take it one way and half the other.
   */
  private static double anywhere(Bounds given, ParameterScale axis, SplittableRandom random) {
    double fraction = random.nextDouble();
    boolean byDecades = axis.isPure() || (given.min() > 0 && given.max() >= DECADES * given.min());
    if (!axis.isLog() || (!byDecades && random.nextBoolean())) {
      return axis.clamp(axis.min() + fraction * (axis.max() - axis.min()));
    }
    double low = axis.coordinate(given.min() > 0 ? axis.min() : axis.max() / SPAN_FROM_ZERO);
    return axis.value(low + fraction * (axis.coordinate(axis.max()) - low));
  }

  /** A value anywhere between bounds that the user gave, or else near the start. */
  private static double near(
      double start, Bounds given, ParameterScale axis, SplittableRandom random) {
    double reach = axis.isLog() ? SCATTER : SCATTER / 2;
    double least = axis.coordinate(axis.min());
    boolean hasMin = Double.isFinite(given.min()) && !(axis.isLog() && given.min() <= 0);
    double low = hasMin ? least : Math.max(least, axis.coordinate(start) - reach);
    double high =
        Double.isFinite(given.max()) ? axis.coordinate(axis.max()) : axis.coordinate(start) + reach;
    return axis.value(low + random.nextDouble() * (high - low));
  }
}

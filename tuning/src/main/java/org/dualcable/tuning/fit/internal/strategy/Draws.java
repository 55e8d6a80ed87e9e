package org.dualcable.tuning.fit.internal.strategy;

import java.util.List;
import java.util.stream.Stream;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.internal.optimise.Search;
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;

/** Random values near others. */
final class Draws {
  /** How far each coordinate is scattered around the model's start. */
  private static final double AROUND_START = 0.6;

  /** Around a parent it is up to this, or as little as a tenth of it. */
  private static final double AROUND_PARENT = 0.2;

  /** In a child, this share of the values that have no start is drawn anew. */
  private static final double REDRAWN = 0.15;

  private final Search search;
  private final FitProblem problem;

  Draws(Search search) {
    this.search = search;
    problem = search.evaluator.problem;
  }

  /** With dozens of parameters few draws are alive, so those that have a start stay near it. */
  double[] nearStart() {
    return redrawn(scattered(problem.start(), AROUND_START), 1);
  }

  List<double[]> children(double[] parent, int count) {
    double width = AROUND_PARENT * StrictMath.pow(10, -search.random.nextDouble());
    return Stream.generate(() -> redrawn(scattered(parent, width), REDRAWN)).limit(count).toList();
  }

  private double[] redrawn(double[] values, double share) {
    double[] drawn = search.draw();
    for (int i = 0; i < values.length; i++) {
      if (!problem.hasStart(problem.parameters().get(i)) && search.random.nextDouble() < share) {
        values[i] = drawn[i];
      }
    }
    return values;
  }

  private double[] scattered(double[] centre, double width) {
    double[] values = new double[centre.length];
    for (int i = 0; i < values.length; i++) {
      ParameterScale axis = search.axes.get(i);
      // A potential's coordinate is 20 mV, and so much would leave any cell silent or blocked.
      double own = axis.isLog() ? width : width / 4;
      values[i] = axis.value(axis.coordinate(centre[i]) + search.random.nextDouble(-own, own));
    }
    return values;
  }
}

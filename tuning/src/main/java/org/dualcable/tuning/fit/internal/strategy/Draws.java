package org.dualcable.tuning.fit.internal.strategy;

import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.internal.optimise.Search;
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;

/** Draws the {@link Screen}s of new starts. */
final class Draws {
  /** A start is the best of this many draws. */
  private static final int DRAWS = 4;

  /**
   * From bounds alone most cells are silent or blocked. So each value that has no start adds a
   * draw, in which about a third of the values of the best so far are drawn anew.
   */
  private static final double MUTATED = 0.35;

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

  Screen fresh(Supplier<double[]> draw) {
    long unstarted = problem.parameters().stream().filter(name -> !problem.hasStart(name)).count();
    return new Screen(
        Stream.concat(
                Stream.generate(draw).limit(DRAWS),
                Stream.generate(draw).limit(unstarted).map(this::mutation))
            .toList());
  }

  private double[] mutation(double[] drawn) {
    return Arrays.stream(drawn)
        .map(value -> search.random.nextDouble() < MUTATED ? value : Double.NaN)
        .toArray();
  }

  Screen children(double[] parent) {
    double width = AROUND_PARENT * StrictMath.pow(10, -search.random.nextDouble());
    return new Screen(
        Stream.generate(() -> redrawn(scattered(parent, width), REDRAWN)).limit(DRAWS).toList());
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

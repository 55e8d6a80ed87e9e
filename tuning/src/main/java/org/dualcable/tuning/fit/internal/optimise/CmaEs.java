package org.dualcable.tuning.fit.internal.optimise;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.analysis.MultivariateFunction;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.SimpleBounds;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.CMAESOptimizer;
import org.apache.commons.math3.random.MersenneTwister;
import org.apache.commons.math3.random.RandomGenerator;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;

/** The baseline that uses no derivatives: commons-math3's CMA-ES, in the axes' coordinates. */
public final class CmaEs {
  private static final int POPULATION = 20;
  private static final double SIGMA = 0.1;
  private static final int DEFAULT_GENERATIONS = 500;

  /** The library takes differences of losses, so a diverged run needs a finite one. */
  private static final double DIVERGED = 1e30;

  private CmaEs() {}

  public static String run(Search search, double[] from) {
    RandomGenerator random = new MersenneTwister(search.random.nextLong());
    int generations = search.hasLimit() ? Integer.MAX_VALUE : DEFAULT_GENERATIONS;
    converge(search, from, generations, random);
    while (search.hasLimit()) {
      converge(search, search.best.values(), generations, random);
    }
    return "converged, or took its " + DEFAULT_GENERATIONS + " generations";
  }

  private static void converge(
      Search search, double[] from, int generations, RandomGenerator random) {
    List<ParameterScale> axes = search.axes;
    int size = from.length;
    double[] origin = new double[size];
    Arrays.setAll(origin, i -> axes.get(i).coordinate(from[i]));
    double[] sigma = new double[size];
    Arrays.fill(sigma, SIGMA);
    MultivariateFunction fitness =
        offset -> {
          double[] values = new double[size];
          double outside = 0;
          for (int i = 0; i < size; i++) {
            values[i] = axes.get(i).value(origin[i] + offset[i]);
            double excess = axes.get(i).coordinate(values[i]) - origin[i] - offset[i];
            outside += excess * excess;
          }
          // A candidate beyond a bound runs on the bound, and ranks lower the further out it is.
          double loss = Math.min(DIVERGED, search.loss(Stage.FREE, values));
          return loss + Math.abs(loss) * outside;
        };
    try {
      new CMAESOptimizer(generations, 0, true, 0, 0, random, false, null)
          .optimize(
              MaxEval.unlimited(),
              new ObjectiveFunction(fitness),
              GoalType.MINIMIZE,
              new InitialGuess(new double[size]),
              SimpleBounds.unbounded(size),
              new CMAESOptimizer.Sigma(sigma),
              new CMAESOptimizer.PopulationSize(POPULATION));
    } catch (MathIllegalStateException collapsed) {
      // Its covariance can no longer be decomposed. The search has kept the best candidate.
    }
  }
}

package org.dualcable.ad;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.exception.TooManyEvaluationsException;

/** The searches behind {@link Solve}, in plain doubles and to the last bits. */
final class RootSearch {
  /** Enough to bisect any interval of doubles. */
  private static final int EVALUATIONS = 5000;

  private static final int NEWTON_STEPS = 200;

  /** Convergence is quadratic, so a step of this relative size leaves only rounding. */
  private static final double LAST_STEP = 1e-10;

  private RootSearch() {}

  static double[] brent(ScalarFunction equation, double low, double high, double[] parameters) {
    UnivariateFunction g = x -> equation.apply(Plain.listOf(join(parameters, x))).value();
    double atLow = g.value(low);
    double atHigh = g.value(high);
    if (!(Math.signum(atLow) * Math.signum(atHigh) <= 0)) {
      return none(1);
    }
    if (atLow == 0 || atHigh == 0) {
      return new double[] {atLow == 0 ? low : high};
    }
    // The solver multiplies two values to compare their signs, which must not underflow.
    double scale = Math.min(1, Math.min(Math.abs(atLow), Math.abs(atHigh)));
    try {
      BrentSolver solver = new BrentSolver(Math.ulp(1.0), Double.MIN_NORMAL, 0);
      double root = solver.solve(EVALUATIONS, x -> g.value(x) / scale, low, high);
      // The sign also changes at a pole or a jump, where g is no smaller than close by.
      double beside = root + 1e-3 * (root - low > high - root ? low - root : high - root);
      boolean vanishes = Math.abs(g.value(root)) <= 0.5 * Math.abs(g.value(beside));
      return vanishes ? new double[] {root} : none(1);
    } catch (TooManyEvaluationsException undefinedBetween) {
      return none(1);
    }
  }

  static double[] newton(VectorFunction equations, double[] guess, double[] parameters) {
    double[] x = guess.clone();
    for (int turn = 0; turn < NEWTON_STEPS; turn++) {
      List<Dual> inputs = new ArrayList<>(Dual.variables(x));
      Arrays.stream(parameters).forEach(p -> inputs.add(inputs.get(0).constant(p)));
      List<Dual> g = equations.apply(inputs);
      if (g.size() != x.length) {
        throw new IllegalArgumentException(
            "the guess has %d unknowns, but there are %d equations".formatted(x.length, g.size()));
      }
      if (g.stream().allMatch(residual -> residual.value() == 0)) {
        return x;
      }
      List<List<Plain>> jacobian = g.stream().map(row -> Plain.listOf(row.partials())).toList();
      double[] step = correction(jacobian, equations, x, parameters);
      double size = size(step, x);
      if (size <= LAST_STEP) {
        return moved(x, step, 1);
      }
      // A step is short enough when the next correction, by the same Jacobian, is smaller. Unlike
      // the residual's size, that does not depend on the equations' units.
      double share = 1;
      while (!(size(correction(jacobian, equations, moved(x, step, share), parameters), x)
          < size)) {
        share /= 2;
        if (share < LAST_STEP) {
          return none(x.length);
        }
      }
      x = moved(x, step, share);
    }
    return none(x.length);
  }

  private static double[] correction(
      List<List<Plain>> jacobian, VectorFunction equations, double[] x, double[] parameters) {
    List<Plain> residual = equations.apply(Plain.listOf(join(parameters, x)));
    return Solve.linear(jacobian, residual).stream().mapToDouble(Plain::value).toArray();
  }

  /** The root of the sum of squares, each relative to its unknown, or to a share of the largest. */
  private static double size(double[] step, double[] x) {
    double largest = Arrays.stream(x).map(Math::abs).max().orElse(0);
    double sum = 0;
    for (int i = 0; i < x.length; i++) {
      sum = Math.hypot(sum, step[i] / (largest == 0 ? 1 : Math.abs(x[i]) + 1e-4 * largest));
    }
    return sum;
  }

  private static double[] moved(double[] x, double[] step, double share) {
    double[] moved = new double[x.length];
    Arrays.setAll(moved, i -> x[i] - share * step[i]);
    return moved;
  }

  private static double[] join(double[] parameters, double... x) {
    double[] all = Arrays.copyOf(x, x.length + parameters.length);
    System.arraycopy(parameters, 0, all, x.length, parameters.length);
    return all;
  }

  private static double[] none(int unknowns) {
    double[] none = new double[unknowns];
    Arrays.fill(none, Double.NaN);
    return none;
  }
}

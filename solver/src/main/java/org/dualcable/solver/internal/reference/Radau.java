package org.dualcable.solver.internal.reference;

import java.util.Arrays;
import java.util.Locale;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.internal.error.RunDerivative;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.data.DMatrixSparseTriplet;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.interfaces.linsol.LinearSolverSparse;
import org.ejml.sparse.FillReducing;
import org.ejml.sparse.csc.factory.LinearSolverFactory_DSCC;
import org.jspecify.annotations.Nullable;

/**
 * The Radau IIA method of order 5 on y = [x | S] (Hairer and Wanner, Solving Ordinary Differential
 * Equations II, IV.8). It is L-stable, so stiff cells and clamps do not limit its step.
 *
 * <pre>
 * Σⱼ Wᵢⱼ M Zⱼ / h = y'(t + cᵢ h, y + Zᵢ)      i = 1, 2, 3      y(t + h) = y + Z₃
 * </pre>
 *
 * <p>Newton's method solves that for x. For S it is linear, with the exact Jacobian of each stage.
 * The error of both is held by an embedded formula of order 3, which is also the order of the
 * polynomial that gives y within a step.
 */
final class Radau {
  private static final double ROOT = Math.sqrt(6);
  private static final double[] NODES = {(4 - ROOT) / 10, (4 + ROOT) / 10, 1};

  /** W, the inverse of the Butcher matrix. */
  private static final double[][] WEIGHTS = {
    {2 + ROOT / 2, (-36 + 29 * ROOT) / 30, (6 - 4 * ROOT) / 15},
    {(-36 - 29 * ROOT) / 30, 2 - ROOT / 2, (6 + 4 * ROOT) / 15},
    {-1 + 8 * ROOT / 3, -1 - 8 * ROOT / 3, 5}
  };

  private static final double[] ERROR_WEIGHTS = {
    (-13 - 7 * ROOT) / 3, (-13 + 7 * ROOT) / 3, -1.0 / 3
  };

  /** W's real eigenvalue. */
  private static final double GAMMA = 3 + Math.cbrt(9) - Math.cbrt(3);

  private static final int NEWTON_TURNS = 8;

  /** In ms. */
  private static final double FIRST_STEP = 1e-4;

  private static final double LONGEST_STEP = 5;

  double time;
  DMatrixRMaj y;
  long steps;

  private final ModelEquations equations;
  private final double tolerance;
  private final int size;

  /** The largest magnitude of each entry of y so far, which its error is relative to. */
  private final DMatrixRMaj peaks;

  private Linearisation here;
  private double wanted = FIRST_STEP;

  // The last step.
  private double from;
  private double length;
  private DMatrixRMaj before;
  private DMatrixRMaj[] stages = {};

  Radau(ModelEquations equations, double start, double tolerance) {
    this.equations = equations;
    this.tolerance = tolerance;
    size = equations.size;
    time = start;
    y = equations.start();
    before = y;
    peaks = new DMatrixRMaj(size, y.numCols);
    for (int row = 0; row < size; row++) {
      peaks.set(row, 0, equations.isVoltage(row) ? 10 : 1e-6);
    }
    here = equations.linearise(time, ModelEquations.values(y));
  }

  /**
   * Takes in a change of y or of the equations, and gives x'. Branch points have no capacitance, so
   * their rows of y are solved for here; their currents are linear.
   */
  double[] restart() {
    stages = new DMatrixRMaj[0];
    here = equations.linearise(time, ModelEquations.values(y));
    if (Arrays.stream(equations.mass).anyMatch(m -> m == 0)) {
      // The limit of a backward Euler step of length 0.
      DMatrixRMaj residual = here.rate(y);
      y = CommonOps_DDRM.add(y, solve(factor(single(1e30)), residual), null);
      here = equations.linearise(time, ModelEquations.values(y));
    }
    return ModelEquations.values(here.forcing);
  }

  /** Takes one accepted step, which ends no later than {@code limit}. */
  void step(double limit) {
    while (true) {
      boolean lands = time + 1.05 * wanted >= limit;
      double h = lands ? limit - time : wanted;
      double error = attempt(h);
      double factor =
          Double.isNaN(error)
              ? 0.25
              : Math.max(0.1, Math.min(5, 0.85 / Math.sqrt(Math.sqrt(error))));
      if (error <= 1) {
        time = lands ? limit : time + h;
        wanted = Math.min(LONGEST_STEP, lands ? Math.max(wanted, h * factor) : h * factor);
        steps++;
        return;
      }
      wanted = h * factor;
      if (wanted < 16 * Math.ulp(Math.max(1, Math.abs(time)))) {
        throw new DivergenceException(
            String.format(
                Locale.ROOT, "the explicit equations cannot be followed past %.6g ms", time));
      }
    }
  }

  /** y at a time within the last step. */
  DMatrixRMaj at(double when) {
    DMatrixRMaj sum = before.copy();
    for (int i = 0; i < 3; i++) {
      CommonOps_DDRM.addEquals(sum, basis(i, (when - from) / length), stages[i]);
    }
    return sum;
  }

  /** x at a time within the last step, or soon after it. */
  double[] valuesAt(double when) {
    double[] x = ModelEquations.values(before);
    for (int i = 0; i < 3; i++) {
      double weight = basis(i, (when - from) / length);
      DMatrixRMaj stage = stages[i];
      Arrays.setAll(x, row -> x[row] + weight * stage.get(row, 0));
    }
    return x;
  }

  /** Lagrange's polynomial that is 1 at one node, and 0 at the others and at 0. */
  private static double basis(int node, double at) {
    double product = at / NODES[node];
    for (int other = 0; other < 3; other++) {
      product *= other == node ? 1 : (at - NODES[other]) / (NODES[node] - NODES[other]);
    }
    return product;
  }

  /**
   * The error over the tolerance, or NaN if the stages were not found. At most 1 takes the step.
   */
  private double attempt(double h) {
    double[][] z = newton(h);
    if (z == null) {
      return Double.NaN;
    }
    int columns = y.numCols;
    Linearisation[] at = new Linearisation[3];
    DMatrixRMaj right = new DMatrixRMaj(3 * size, columns);
    for (int i = 0; i < 3; i++) {
      at[i] = equations.linearise(time + NODES[i] * h, shifted(z[i]));
      DMatrixRMaj rate = at[i].rate(y);
      for (int row = 0; row < size; row++) {
        ModelEquations.setRow(right, 3 * row + i, ModelEquations.row(rate, row));
        // For x, this solve is one more step of Newton's method.
        right.add(3 * row + i, 0, -inertia(z, i, row, h));
      }
    }
    DMatrixRMaj solved = solve(factor(coupled(h, at)), right);
    DMatrixRMaj[] found = new DMatrixRMaj[3];
    DMatrixRMaj defect = here.rate(y);
    for (int i = 0; i < 3; i++) {
      found[i] = new DMatrixRMaj(size, columns);
      for (int row = 0; row < size; row++) {
        ModelEquations.setRow(found[i], row, ModelEquations.row(solved, 3 * row + i));
        found[i].add(row, 0, z[i][row]);
        for (int column = 0; column < columns; column++) {
          defect.add(
              row, column, equations.mass[row] * ERROR_WEIGHTS[i] / h * found[i].get(row, column));
        }
      }
    }
    DMatrixRMaj next = CommonOps_DDRM.add(y, found[2], null);
    double error = norm(solve(factor(single(GAMMA / h)), defect), next);
    if (error <= 1) {
      from = time;
      length = h;
      before = y;
      stages = found;
      y = next;
      here = at[2];
      Arrays.setAll(peaks.data, i -> Math.max(peaks.data[i], Math.abs(next.data[i])));
    }
    return error;
  }

  /** The stages of x, with the Jacobian of the step's start; null if they do not converge. */
  private double @Nullable [][] newton(double h) {
    double[][] z = new double[3][size];
    for (int i = 0; i < 3 && stages.length > 0 && h < 6 * length; i++) {
      double[] guess = valuesAt(time + NODES[i] * h);
      Arrays.setAll(z[i], row -> guess[row] - y.get(row, 0));
    }
    var matrix = factor(coupled(h, new Linearisation[] {here, here, here}));
    double last = Double.POSITIVE_INFINITY;
    for (int turn = 0; turn < NEWTON_TURNS; turn++) {
      DMatrixRMaj residual = new DMatrixRMaj(3 * size, 1);
      for (int i = 0; i < 3; i++) {
        double[] f = equations.rates(time + NODES[i] * h, shifted(z[i]));
        for (int row = 0; row < size; row++) {
          residual.set(3 * row + i, f[row] - inertia(z, i, row, h));
        }
      }
      DMatrixRMaj change = solve(matrix, residual);
      double largest = 0;
      for (int i = 0; i < 3 * size; i++) {
        z[i % 3][i / 3] += change.get(i);
        double scale = Math.max(peaks.get(i / 3, 0), Math.abs(y.get(i / 3, 0) + z[2][i / 3]));
        largest = Math.max(largest, Math.abs(change.get(i)) / (tolerance * scale));
      }
      if (largest <= 0.1) {
        return z;
      }
      if (!(largest < last)) {
        return null;
      }
      last = largest;
    }
    return null;
  }

  private double[] shifted(double[] z) {
    double[] x = new double[size];
    Arrays.setAll(x, row -> y.get(row, 0) + z[row]);
    return x;
  }

  private double inertia(double[][] z, int stage, int row, double h) {
    double[] w = WEIGHTS[stage];
    return equations.mass[row] * (w[0] * z[0][row] + w[1] * z[1][row] + w[2] * z[2][row]) / h;
  }

  /** A sensitivity counts as no smaller than a thousandth of its variable over its parameter. */
  private double norm(DMatrixRMaj error, DMatrixRMaj next) {
    double worst = 0;
    for (int column = 0; column < next.numCols; column++) {
      double floor =
          column == 0
              ? 1
              : 1e-3
                  / RunDerivative.magnitude(
                      equations.plan.model, equations.numbers.parameters.get(column - 1));
      for (int row = 0; row < size; row++) {
        double own = Math.max(peaks.get(row, column), Math.abs(next.get(row, column)));
        double scale = tolerance * Math.max(own, floor * peaks.get(row, 0));
        worst = Math.max(worst, equations.mass[row] * Math.abs(error.get(row, column)) / scale);
      }
    }
    return worst;
  }

  /** W ⊗ M / h less each stage's Jacobian. An unknown's three stages lie together. */
  private DMatrixSparseTriplet coupled(double h, Linearisation[] at) {
    var matrix =
        new DMatrixSparseTriplet(3 * size, 3 * size, 9 * size + 4 * here.byState.nz_length);
    for (int i = 0; i < 3; i++) {
      at[i].subtractFrom(matrix, 3, i);
      for (int row = 0; row < size; row++) {
        for (int j = 0; j < 3; j++) {
          matrix.addItem(3 * row + i, 3 * row + j, equations.mass[row] * WEIGHTS[i][j] / h);
        }
      }
    }
    return matrix;
  }

  /** {@code rate} M less the present Jacobian. */
  private DMatrixSparseTriplet single(double rate) {
    var matrix = new DMatrixSparseTriplet(size, size, size + here.byState.nz_length);
    here.subtractFrom(matrix, 1, 0);
    for (int row = 0; row < size; row++) {
      matrix.addItem(row, row, equations.mass[row] * rate);
    }
    return matrix;
  }

  private static @Nullable LinearSolverSparse<DMatrixSparseCSC, DMatrixRMaj> factor(
      DMatrixSparseTriplet matrix) {
    var solver = LinearSolverFactory_DSCC.lu(FillReducing.NONE);
    return solver.setA(Linearisation.compressed(matrix)) ? solver : null;
  }

  /** NaN for a matrix that is singular. */
  private static DMatrixRMaj solve(
      @Nullable LinearSolverSparse<DMatrixSparseCSC, DMatrixRMaj> matrix, DMatrixRMaj right) {
    DMatrixRMaj solution = right.createLike();
    if (matrix == null) {
      CommonOps_DDRM.fill(solution, Double.NaN);
    } else {
      matrix.solve(right, solution);
    }
    return solution;
  }
}

package org.dualcable.tuning.fit.internal.uncertainty;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dualcable.ad.Dual;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.Quantity;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.internal.loss.Detail;
import org.dualcable.tuning.fit.internal.loss.Evaluator;
import org.dualcable.tuning.fit.internal.loss.LossTerm;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.parameters.DerivedBounds;
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The covariance of fitted values, in the axes' units, from an {@link ErrorModel}. A standard error
 * is the 95% interval's half-width over 1.96, so it includes the doubt about the noise itself.
 */
public final class Covariance {
  /** A standard error above this, in the axes' units, leaves a parameter undetermined. */
  static final double LOOSE = 0.5;

  /** The half-width of a normal distribution's 95% interval, in standard errors. */
  public static final double Z_95 = 1.959964;

  final List<ParameterScale> axes;
  final double[] values;
  final DMatrixRMaj matrix;

  /** Directions in which the loss does not change at all, in the axes' units. */
  final List<double[]> flatDirections = new ArrayList<>();

  private final FitProblem problem;
  private final List<String> parameters;
  private final boolean[] unlimited;
  private boolean isSolved;
  private String assumption = "";
  private List<String> findings = List.of();

  private Covariance(FitProblem problem, double[] values) {
    this.problem = problem;
    this.values = values.clone();
    axes = ParameterScale.of(problem);
    parameters = problem.parameters();
    matrix = new DMatrixRMaj(values.length, values.length);
    unlimited = new boolean[values.length];
  }

  public static Covariance estimate(Evaluator evaluator, Stage stage, double[] values) {
    Covariance covariance = new Covariance(evaluator.problem, values);
    if (!evaluator.hasResiduals()) {
      return covariance.unknown(
          "None: a loss that is not a sum of squares has no standard errors.");
    }
    String overflow = "None: the sensitivities at the fit are not finite, as in a chaotic run.";
    try {
      List<LossTerm> terms =
          evaluator.run(stage, values, Detail.CURVATURE, Double.POSITIVE_INFINITY, true);
      return terms.stream().allMatch(Covariance::isFinite)
          ? covariance.solve(terms)
          : covariance.unknown(overflow);
    } catch (DivergenceException e) {
      return covariance.unknown(overflow);
    }
  }

  /** No estimate, for a reason in words. */
  public static Covariance none(FitProblem problem, double[] values, String reason) {
    return new Covariance(problem, values).unknown(reason);
  }

  public List<String> parameters() {
    return parameters;
  }

  public String assumption() {
    return assumption;
  }

  public List<String> findings() {
    return findings;
  }

  public double standardError(int index) {
    return spread(index) * axes.get(index).unitAt(values[index]);
  }

  public FitProblem problem() {
    return problem;
  }

  /** A quantity at the fit, with its slopes by the parameters. */
  public Dual valueOf(Quantity quantity) {
    return DerivedBounds.evaluate(problem, quantity, values);
  }

  /** The standard error of a value with these slopes; infinite if a flat direction changes it. */
  public double standardError(double[] slopes) {
    double[] inAxes = new double[slopes.length];
    Arrays.setAll(inAxes, i -> slopes[i] * axes.get(i).unitAt(values[i]));
    double size = ArrayMath.norm(inAxes);
    boolean isFree =
        flatDirections.stream()
            .anyMatch(
                flat -> Math.abs(ArrayMath.dot(flat, inAxes)) > 1e-5 * size * ArrayMath.norm(flat));
    return isFree || !isSolved
        ? Double.POSITIVE_INFINITY
        : Math.sqrt(Math.max(0, ArrayMath.dot(inAxes, Matrices.times(matrix, inAxes))));
  }

  public boolean isDetermined(int index) {
    return spread(index) < LOOSE;
  }

  /** Whether another value of a parameter is further off than a determined one could be. */
  public boolean isFar(int index, double other) {
    ParameterScale axis = axes.get(index);
    return Math.abs(axis.coordinate(other) - axis.coordinate(values[index])) > LOOSE;
  }

  /** The value that lies a number of standard errors away. */
  public double reach(int index, double errors) {
    ParameterScale axis = axes.get(index);
    return axis.value(axis.coordinate(values[index]) + errors * spread(index));
  }

  public double correlation(int one, int other) {
    double scale = spread(one) * spread(other);
    return Double.isFinite(scale)
        ? Math.max(-1, Math.min(1, matrix.get(one, other) / scale))
        : Double.NaN;
  }

  private double spread(int index) {
    return unlimited[index]
        ? Double.POSITIVE_INFINITY
        : Math.sqrt(Math.max(0, matrix.get(index, index)));
  }

  private Covariance unknown(String reason) {
    Arrays.fill(unlimited, true);
    assumption = reason;
    return this;
  }

  private static boolean isFinite(LossTerm term) {
    return term.sums().rows().stream().allMatch(row -> Double.isFinite(ArrayMath.dot(row, row)));
  }

  private Covariance solve(List<LossTerm> terms) {
    int size = values.length;
    ErrorModel noise =
        new ErrorModel(
            size,
            terms.stream().filter(LossTerm::isSampled).map(SampledRows::of).toList(),
            terms.stream().filter(term -> !term.isSampled()).map(LossTerm::sums).toList());
    if (noise.isSaturated()) {
      return unknown("None: a trace has too few samples to tell its noise from the fit.");
    }
    DMatrixRMaj curvature = noise.curvature.copy();
    // With a unit diagonal, what counts as singular does not depend on the parameters' units.
    double[] toUnitDiagonal = new double[size];
    double[] toAxes = new double[size];
    for (int i = 0; i < size; i++) {
      boolean moves = !axes.get(i).isFixed() && curvature.get(i, i) > 0;
      toUnitDiagonal[i] = moves ? 1 / Math.sqrt(curvature.get(i, i)) : 0;
      toAxes[i] = moves ? toUnitDiagonal[i] / axes.get(i).unitAt(values[i]) : 0;
    }
    Matrices.scale(curvature, toUnitDiagonal);
    DMatrixRMaj inverse = invert(curvature, toAxes);
    Matrices.scale(inverse, toUnitDiagonal);
    ErrorModel.Errors errors = noise.errors(inverse);
    matrix.setTo(errors.covariance());
    double[] widening = new double[size];
    for (int i = 0; i < size; i++) {
      double error = errors.halfWidths()[i] / Z_95 / Math.abs(axes.get(i).unitAt(values[i]));
      widening[i] = matrix.get(i, i) > 0 ? error / Math.sqrt(matrix.get(i, i)) : 0;
    }
    Matrices.scale(matrix, widening);
    isSolved = true;
    assumption = noise.describe();
    findings = Findings.of(this);
    return this;
  }

  /** The pseudo-inverse. What it leaves out becomes the flat directions. */
  private DMatrixRMaj invert(DMatrixRMaj curvature, double[] toAxes) {
    int size = values.length;
    DMatrixRMaj inverse = new DMatrixRMaj(size, size);
    for (int i = 0; i < size; i++) {
      curvature.set(i, i, 1);
      if (toAxes[i] == 0 && !axes.get(i).isFixed()) {
        unlimited[i] = true;
        double[] alone = new double[size];
        alone[i] = 1;
        flatDirections.add(alone);
      }
    }
    for (Eigenpair pair : Eigenpair.of(curvature)) {
      DMatrixRMaj vector = new DMatrixRMaj(pair.vector());
      if (pair.value() > Matrices.SINGULAR * size) {
        CommonOps_DDRM.multAddTransB(1 / pair.value(), vector, vector, inverse);
        continue;
      }
      double[] direction = new double[size];
      for (int i = 0; i < size; i++) {
        boolean takesPart = Math.abs(pair.vector()[i]) > 1e-5;
        unlimited[i] |= takesPart;
        direction[i] = takesPart ? pair.vector()[i] * toAxes[i] : 0;
      }
      flatDirections.add(direction);
    }
    return inverse;
  }
}

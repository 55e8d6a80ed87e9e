package org.dualcable.tuning.fit.internal.loss;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.math.Residual;
import org.dualcable.tuning.fit.internal.parameters.DerivedBounds;
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Keeps any optimiser within the bounds of derived values. Beyond them, the model runs at the
 * nearest values P(x) inside, and the distance d to those, in the axes' units, raises the loss:
 *
 * <pre>loss(x) = loss(P(x)) (1 + 0.1 d²)</pre>
 *
 * <p>Where the loss presses against a wall, its slopes are those along the wall. So a step that
 * overshoots still gains, and an optimum on a wall is reached as fast as any other.
 */
final class WithinBounds {
  /** Enough to lead back to the wall, and too little to hide a gain along it. */
  private static final double PULL = 0.1;

  private final List<ParameterScale> axes;
  private final DerivedBounds bounds;

  WithinBounds(FitProblem problem) {
    axes = ParameterScale.of(problem);
    bounds = new DerivedBounds(problem, axes);
  }

  Score score(double[] values, Detail detail, Function<double[], Score> loss) {
    double[] inside = bounds.inside(values);
    Score score = loss.apply(inside);
    int size = score.gradient.length;
    double[] offset = new double[values.length];
    Arrays.setAll(
        offset, i -> axes.get(i).coordinate(values[i]) - axes.get(i).coordinate(inside[i]));
    double stiffness = PULL * Math.abs(score.loss);
    double total = score.loss + stiffness * ArrayMath.dot(offset, offset);
    List<DerivedBounds.Wall> touched = size == 0 ? List.of() : bounds.touched(inside);
    if (!score.isFinite() || (touched.isEmpty() && total == score.loss)) {
      return score;
    }
    if (size == 0) {
      return new Score(total, score.gradient, score.curvature, score.residuals, score.work);
    }
    DMatrixRMaj along = along(touched, inside, slopes(score, detail));
    DMatrixRMaj across = CommonOps_DDRM.identity(size);
    CommonOps_DDRM.subtractEquals(across, along);
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        double perValue = 1 / axes.get(j).unitAt(values[j]);
        along.set(i, j, along.get(i, j) * axes.get(i).unitAt(inside[i]) * perValue);
        across.set(i, j, across.get(i, j) * perValue);
      }
    }
    double[] gradient = through(along, score.gradient);
    for (int i = 0; i < size; i++) {
      gradient[i] += 2 * stiffness * offset[i] / axes.get(i).unitAt(values[i]);
    }
    return new Score(
        total,
        gradient,
        score.curvature.length == 0 ? score.curvature : curvature(score, along, across, stiffness),
        score.residuals.map(all -> all.stream().map(each -> through(along, each)).toList()),
        score.work);
  }

  /** The whole gradient, also of a score that leaves its z-scores to the optimiser. */
  private static double[] slopes(Score score, Detail detail) {
    double[] gradient = score.gradient.clone();
    if (detail == Detail.RESIDUALS) {
      score
          .residuals
          .orElse(List.of())
          .forEach(each -> each.addTo(gradient, new double[0], each.z()));
    }
    return gradient;
  }

  /** dP/dx in the axes' units, for the walls that the loss presses against. */
  private DMatrixRMaj along(List<DerivedBounds.Wall> touched, double[] inside, double[] gradient) {
    double[] downhill = new double[inside.length];
    Arrays.setAll(downhill, i -> -gradient[i] * axes.get(i).unitAt(inside[i]));
    DMatrixRMaj along = CommonOps_DDRM.identity(inside.length);
    for (DerivedBounds.Wall wall : touched) {
      DMatrixRMaj way = CommonOps_DDRM.mult(along, new DMatrixRMaj(wall.way()), null);
      double[] normal = through(along, wall.normal());
      double overlap = ArrayMath.dot(normal, wall.way());
      boolean isNew = overlap > 1e-12 * ArrayMath.dot(wall.normal(), wall.way());
      if (isNew && ArrayMath.dot(downhill, way.data) > 0) {
        CommonOps_DDRM.multAddTransB(-1 / overlap, way, new DMatrixRMaj(normal), along);
      }
    }
    return along;
  }

  private static double[] curvature(
      Score score, DMatrixRMaj along, DMatrixRMaj across, double stiffness) {
    DMatrixRMaj given = DMatrixRMaj.wrap(along.numRows, along.numRows, score.curvature);
    DMatrixRMaj result =
        CommonOps_DDRM.multTransA(along, CommonOps_DDRM.mult(given, along, null), null);
    CommonOps_DDRM.multAddTransA(2 * stiffness, across, across, result);
    return result.data;
  }

  private static double[] through(DMatrixRMaj map, double[] slopes) {
    return CommonOps_DDRM.multTransA(map, new DMatrixRMaj(slopes), null).data;
  }

  private static Residual through(DMatrixRMaj map, Residual residual) {
    double[] row = residual.row().clone();
    double[] slopes = through(map, Arrays.copyOfRange(row, 1, row.length));
    System.arraycopy(slopes, 0, row, 1, slopes.length);
    return new Residual(residual.group(), residual.weight(), row);
  }
}

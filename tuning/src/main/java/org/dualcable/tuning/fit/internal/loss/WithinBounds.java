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

  /** Within this distance, a step inwards can be expected to get past the wall. */
  private static final double NEAR = 0.05;

  /** The change in a coordinate for a difference of P. */
  private static final double NUDGE = 1e-5;

  private final List<ParameterScale> axes;
  private final DerivedBounds bounds;

  WithinBounds(FitProblem problem) {
    axes = ParameterScale.of(problem);
    bounds = new DerivedBounds(problem, axes);
  }

  Score score(double[] values, Detail detail, Function<double[], Score> loss) {
    double[] inside = bounds.inside(values);
    Score score = loss.apply(inside);
    double[] offset = ArrayMath.plus(coordinates(values), -1, coordinates(inside));
    double factor = 1 + Math.signum(score.loss) * PULL * ArrayMath.dot(offset, offset);
    List<DerivedBounds.Wall> touched = detail == Detail.LOSS ? List.of() : bounds.touched(inside);
    if (score.isFinite() && score.curvature.length > 0) {
      stiffen(score, inside, score.gradient);
    }
    if (!score.isFinite() || (touched.isEmpty() && factor == 1)) {
      return score;
    }
    if (detail == Detail.LOSS) {
      return new Score(
          factor * score.loss, score.gradient, score.curvature, score.residuals, score.error);
    }
    boolean isNear = ArrayMath.norm(offset) < NEAR;
    DMatrixRMaj along =
        isNear ? along(touched, inside, score.gradient) : differences(values, inside);
    DMatrixRMaj across = CommonOps_DDRM.identity(values.length);
    CommonOps_DDRM.subtractEquals(across, along);
    double[] ahead = isNear ? times(along, offset) : new double[values.length];
    for (int i = 0; i < values.length; i++) {
      ahead[i] *= axes.get(i).unitAt(inside[i]);
      for (int j = 0; j < values.length; j++) {
        double perValue = 1 / axes.get(j).unitAt(values[j]);
        along.set(i, j, along.get(i, j) * axes.get(i).unitAt(inside[i]) * perValue);
        across.set(i, j, across.get(i, j) * perValue);
      }
    }
    double stiffness = 2 * PULL * Math.abs(score.loss);
    double[] gradient = ArrayMath.times(factor, through(along, score.gradient));
    ArrayMath.addTo(gradient, stiffness, through(across, offset));
    double[] curvature = score.curvature;
    if (curvature.length > 0) {
      DMatrixRMaj given = DMatrixRMaj.wrap(values.length, values.length, curvature);
      // Off a wall that lets go, a step must first cover the way back to it.
      ArrayMath.addTo(gradient, factor, through(along, times(given, ahead)));
      DMatrixRMaj result =
          CommonOps_DDRM.multTransA(factor, along, CommonOps_DDRM.mult(given, along, null), null);
      CommonOps_DDRM.multAddTransA(stiffness, across, across, result);
      curvature = result.data;
    }
    return new Score(
        factor * score.loss,
        gradient,
        curvature,
        score.residuals.map(all -> all.stream().map(each -> through(along, each)).toList()),
        score.error);
  }

  /**
   * Towards a wall just ahead, adds the curvature that ends a Newton step there, as Coleman and Li
   * do for a box. Without it, a descent along a wall that bends away zigzags until it gives up.
   */
  private void stiffen(Score score, double[] values, double[] gradient) {
    int size = values.length;
    for (DerivedBounds.Wall wall : bounds.ahead(values, NEAR)) {
      double[] normal = new double[size];
      double push = 0;
      for (int i = 0; i < size; i++) {
        normal[i] = wall.normal()[i] / axes.get(i).unitAt(values[i]);
        push -= gradient[i] * axes.get(i).unitAt(values[i]) * wall.way()[i];
      }
      double stiffness = push / ArrayMath.dot(wall.normal(), wall.way()) / -wall.excess();
      for (int i = 0; i < size * size && stiffness > 0; i++) {
        score.curvature[i] += stiffness * normal[i / size] * normal[i % size];
      }
    }
  }

  private double[] coordinates(double[] values) {
    double[] coordinates = new double[values.length];
    Arrays.setAll(coordinates, i -> axes.get(i).coordinate(values[i]));
    return coordinates;
  }

  /** dP/dx in the axes' units, far from the walls, where their curvature counts. */
  private DMatrixRMaj differences(double[] values, double[] inside) {
    DMatrixRMaj slopes = new DMatrixRMaj(values.length, values.length);
    for (int j = 0; j < values.length; j++) {
      ParameterScale axis = axes.get(j);
      double[] nudged = values.clone();
      nudged[j] =
          axis.value(axis.coordinate(values[j]) + (values[j] < axis.max() ? NUDGE : -NUDGE));
      double change = axis.coordinate(nudged[j]) - axis.coordinate(values[j]);
      double[] moved =
          ArrayMath.plus(
              coordinates(bounds.nearestInside(nudged, values).orElse(inside)),
              -1,
              coordinates(inside));
      for (int i = 0; i < values.length && !axis.isFixed(); i++) {
        slopes.set(i, j, moved[i] / change);
      }
    }
    return slopes;
  }

  /** dP/dx in the axes' units, near the walls, for those that the loss presses against. */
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

  private static double[] times(DMatrixRMaj map, double[] vector) {
    return CommonOps_DDRM.mult(map, new DMatrixRMaj(vector), null).data;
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

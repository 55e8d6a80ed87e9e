package org.dualcable.tuning.fit.internal.optimise;

import java.util.Arrays;
import java.util.List;
import org.dualcable.tuning.fit.internal.loss.Score;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;

/**
 * Keeps parameters near where they began unless moving them pays. A stand-in loss is blind to some
 * parameters, and would spend them on its own errors until they are too small to come back. The
 * loss is multiplied by exp(strength × distance²), with distance in the axes' coordinates.
 */
public final class ProximalPenalty {
  private final List<ParameterScale> axes;
  private final double[] origin;
  private final double strength;

  public ProximalPenalty(List<ParameterScale> axes, double[] origin, double strength) {
    this.axes = axes;
    this.origin = origin;
    this.strength = strength;
  }

  double factor(double[] values) {
    double[] offset = offset(values);
    return StrictMath.exp(strength * ArrayMath.dot(offset, offset));
  }

  /** A score with curvature, as the tether changes it. */
  Score apply(double[] values, Score score) {
    double factor = factor(values);
    double[] gradient = ArrayMath.times(factor, score.gradient);
    double[] curvature = ArrayMath.times(factor, score.curvature);
    addTo(gradient, curvature, values, factor * score.loss);
    return new Score(factor * score.loss, gradient, curvature, score.residuals, score.work);
  }

  /** Adds the parabola of loss × strength × distance². */
  void addTo(double[] gradient, double[] curvature, double[] values, double loss) {
    double[] offset = offset(values);
    double stiffness = 2 * strength * loss;
    for (int i = 0; i < values.length; i++) {
      double unit = axes.get(i).unitAt(values[i]);
      gradient[i] += stiffness * offset[i] / unit;
      curvature[i * values.length + i] += stiffness / (unit * unit);
    }
  }

  private double[] offset(double[] values) {
    double[] offset = new double[values.length];
    Arrays.setAll(
        offset, i -> axes.get(i).coordinate(values[i]) - axes.get(i).coordinate(origin[i]));
    return offset;
  }
}

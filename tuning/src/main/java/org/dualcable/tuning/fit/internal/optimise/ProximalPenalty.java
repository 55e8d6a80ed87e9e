package org.dualcable.tuning.fit.internal.optimise;

import java.util.Arrays;
import java.util.List;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;

/**
 * Keeps parameters near where they began unless moving them pays. A stand-in loss is blind to some
 * parameters, and would spend them on its own errors until they are too small to come back. The
 * loss is multiplied by exp(strength × distance²), with distance in the axes' coordinates.
 */
public final class ProximalPenalty {
  static final ProximalPenalty NONE = new ProximalPenalty(List.of(), new double[0], 0);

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

  /** Adds the parabola of loss × strength × distance². */
  void addTo(Parabola parabola, double[] values, double loss) {
    double[] offset = offset(values);
    double stiffness = 2 * strength * loss;
    for (int i = 0; i < origin.length; i++) {
      double unit = axes.get(i).unitAt(values[i]);
      parabola.gradient()[i] += stiffness * offset[i] / unit;
      parabola.curvature()[i * values.length + i] += stiffness / (unit * unit);
    }
  }

  private double[] offset(double[] values) {
    double[] offset = new double[origin.length];
    Arrays.setAll(
        offset, i -> axes.get(i).coordinate(values[i]) - axes.get(i).coordinate(origin[i]));
    return offset;
  }
}

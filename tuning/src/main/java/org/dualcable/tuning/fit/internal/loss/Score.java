package org.dualcable.tuning.fit.internal.loss;

import org.dualcable.tuning.fit.internal.math.ArrayMath;

/** A loss at some values, with as much of its shape as was asked for, in the parameters' units. */
public final class Score {
  /** Stands for a run that diverged, or was cut short once it could no longer win. */
  public static final Score FAILED =
      new Score(Double.POSITIVE_INFINITY, new double[0], new double[0]);

  public final double loss;
  public final double[] gradient;

  /** The Gauss-Newton Hessian, 2 J'J, by rows. */
  public final double[] curvature;

  public Score(double loss, double[] gradient, double[] curvature) {
    this.loss = loss;
    this.gradient = gradient;
    this.curvature = curvature;
  }

  public boolean isFinite() {
    return Double.isFinite(loss + ArrayMath.norm(gradient) + ArrayMath.norm(curvature));
  }
}

package org.dualcable.tuning.fit.internal.loss;

import java.util.List;
import java.util.Optional;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.math.Residual;

/** A loss at some values, with as much of its shape as was asked for, in the parameters' units. */
public final class Score {
  /** Stands for a run that diverged, or was cut short once it could no longer win. */
  public static final Score FAILED = of(Double.POSITIVE_INFINITY, 0);

  public final double loss;
  public final double[] gradient;

  /** The Gauss-Newton Hessian, 2 J'J, by rows. */
  public final double[] curvature;

  /** The z-scores; empty if this score is only remembered, and did not come from a run. */
  public final Optional<List<Residual>> residuals;

  /** A rough cost, in steps of one compartment, which unlike the time is the same everywhere. */
  public final double work;

  public Score(
      double loss,
      double[] gradient,
      double[] curvature,
      Optional<List<Residual>> residuals,
      double work) {
    this.loss = loss;
    this.gradient = gradient;
    this.curvature = curvature;
    this.residuals = residuals;
    this.work = work;
  }

  /** A loss alone. */
  public static Score of(double loss, double work) {
    return new Score(loss, new double[0], new double[0], Optional.empty(), work);
  }

  public boolean isFinite() {
    return Double.isFinite(loss + ArrayMath.norm(gradient) + ArrayMath.norm(curvature))
        && residuals.orElse(List.of()).stream()
            .allMatch(each -> Double.isFinite(ArrayMath.norm(each.row())));
  }
}

package org.dualcable.tuning.fit.internal.loss;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.math.Residual;

/** A loss at some values, with as much of its shape as was asked for, in the parameters' units. */
public final class Score {
  /** Stands for a run that diverged, or was cut short once it could no longer win. */
  public static final Score FAILED = of(Double.POSITIVE_INFINITY);

  public final double loss;
  public final double[] gradient;

  /** The Gauss-Newton Hessian, 2 J'J, by rows. */
  public final double[] curvature;

  /** The z-scores; empty if this score was decoded. */
  public final Optional<List<Residual>> residuals;

  /** For people: the RMS error of plain traces, the sum of |z| of named features, or else NaN. */
  public final double error;

  public Score(
      double loss,
      double[] gradient,
      double[] curvature,
      Optional<List<Residual>> residuals,
      double error) {
    this.loss = loss;
    this.gradient = gradient;
    this.curvature = curvature;
    this.residuals = residuals;
    this.error = error;
  }

  /** A loss alone. */
  public static Score of(double loss) {
    return new Score(loss, new double[0], new double[0], Optional.empty(), Double.NaN);
  }

  /** All but the z-scores as numbers, for a checkpoint. */
  public double[] encode() {
    return Stream.of(new double[] {loss, error}, gradient, curvature)
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  public static Score decode(double[] all, int parameters) {
    int end = Math.min(all.length, 2 + parameters);
    return new Score(
        all[0],
        Arrays.copyOfRange(all, 2, end),
        Arrays.copyOfRange(all, end, all.length),
        Optional.empty(),
        all[1]);
  }

  public boolean isFinite() {
    return Double.isFinite(loss + ArrayMath.norm(gradient) + ArrayMath.norm(curvature))
        && residuals.orElse(List.of()).stream()
            .allMatch(each -> Double.isFinite(ArrayMath.norm(each.row())));
  }
}

package org.dualcable.tuning.fit.internal.math;

import java.util.List;
import org.dualcable.ad.Dual;

/**
 * One z-score, which adds weight × ρ(z) to a loss. Like the sum of |z| that feature fits are judged
 * by, ρ is nearly |z|. It is rounded at 0, and flattens far out so that one hopeless feature does
 * not decide everything:
 *
 * <pre>ρ(z) = 10 log(1 + (√(z² + 0.2²) - 0.2) / 10)</pre>
 *
 * @param group the same in every run, for residuals that measure the same thing
 * @param row z, and then its slopes
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and the array is never changed.
public record Residual(long group, double weight, double[] row) {
  private static final double ROUNDING = 0.2;
  private static final double FAR = 10;

  public static Residual of(long group, double weight, Dual z) {
    return new Residual(group, weight, ArrayMath.row(z));
  }

  public double z() {
    return row[0];
  }

  /** What it would add to the loss with this z. */
  public double loss(double z) {
    return weight * FAR * StrictMath.log1p(size(z) / FAR);
  }

  /** The slope of that loss over z: the stiffness of the parabola that touches it from above. */
  public double stiffness(double z) {
    return weight / ((size(z) + ROUNDING) * (1 + size(z) / FAR));
  }

  /** The row of a number whose square is the loss of some z-scores, which may be none. */
  public static double[] root(List<Residual> all, int width) {
    if (all.size() == 1) {
      return all.get(0).root();
    }
    double root = Math.sqrt(all.stream().mapToDouble(each -> each.loss(each.z())).sum());
    double[] row = new double[width + 1];
    for (Residual each : all) {
      ArrayMath.addTo(
          row, root == 0 ? 0 : each.stiffness(each.z()) * each.z() / (2 * root), each.row);
    }
    row[0] = root;
    return row;
  }

  private double[] root() {
    double root = Math.copySign(Math.sqrt(loss(z())), z());
    double slope = root == 0 ? Math.sqrt(stiffness(0) / 2) : stiffness(z()) * z() / (2 * root);
    double[] scaled = ArrayMath.times(slope, row);
    scaled[0] = root;
    return scaled;
  }

  /** Adds the gradient and the Gauss-Newton curvature, by rows. */
  public void addTo(double[] gradient, double[] curvature) {
    int width = gradient.length;
    double stiffness = stiffness(z());
    for (int i = 0; i < width; i++) {
      double slope = stiffness * row[i + 1];
      gradient[i] += slope * z();
      for (int j = 0; j < width && curvature.length > 0; j++) {
        curvature[i * width + j] += slope * row[j + 1];
      }
    }
  }

  private static double size(double z) {
    return z * z / (Math.sqrt(z * z + ROUNDING * ROUNDING) + ROUNDING);
  }
}

package org.dualcable.solver.internal.adaptive;

import org.dualcable.solver.internal.support.Lagrange;

/**
 * The backward differentiation formula of order k on uneven steps. With d_j = t - t_j for the last
 * k points, and l_j their Lagrange weights at t, the new point x solves
 *
 * <pre>
 * x = base + g f(x)      1/g = Σ 1/d_j      base = Σ (g l_j / d_j) x_j
 * </pre>
 *
 * <p>The prediction is the polynomial through the same points that also has the newest one's rate.
 */
final class BdfWeights {
  final double[] base = new double[StepControl.HIGHEST_ORDER];

  /** On the k values, and then on the newest rate. */
  final double[] prediction = new double[StepControl.HIGHEST_ORDER + 1];

  /** ms. */
  double g;

  /** The step's own error, as a share of the new point's distance from its prediction. */
  double errorShare;

  private final double[] scales = new double[StepControl.HIGHEST_ORDER];

  /** By age, 1 / d_j. */
  private final double[] nearness = new double[StepControl.HIGHEST_ORDER];

  /** For a step to {@code t} from past times, of which the newest is first. */
  void set(double[] times, int order, double t) {
    Lagrange.scales(times, order, scales);
    Lagrange.values(times, order, t, scales, prediction);
    double inverse = 0;
    for (int j = 0; j < order; j++) {
      nearness[j] = 1 / (t - times[j]);
      inverse += nearness[j];
    }
    g = order == 1 ? t - times[0] : 1 / inverse;
    errorShare = g / (g + t - times[0]);
    // The term that is 0 at every point, and has the slope 1 at the newest.
    double onRate = (t - times[0]) * prediction[0];
    prediction[order] = onRate;
    // Each set of weights sums to 1.
    base[0] = 1;
    prediction[0] = 1;
    for (int j = 1; j < order; j++) {
      base[j] = g * prediction[j] * nearness[j];
      prediction[j] -= onRate * scales[j] / (scales[0] * (times[0] - times[j]));
      base[0] -= base[j];
      prediction[0] -= prediction[j];
    }
  }
}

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

  private final double[] slopes = new double[StepControl.HIGHEST_ORDER];

  /** For a step to {@code t} from past times, of which the newest is first. */
  void set(double[] times, int order, double t) {
    double inverse = 0;
    double onRate = t - times[0];
    for (int j = 0; j < order; j++) {
      inverse += 1 / (t - times[j]);
      onRate *= j == 0 ? 1 : (t - times[j]) / (times[0] - times[j]);
    }
    g = order == 1 ? t - times[0] : 1 / inverse;
    errorShare = g / (g + t - times[0]);
    Lagrange.values(times, order, t, prediction);
    Lagrange.slopes(times, order, times[0], slopes);
    for (int j = 0; j < order; j++) {
      base[j] = g * prediction[j] / (t - times[j]);
      prediction[j] -= onRate * slopes[j];
    }
    prediction[order] = onRate;
  }
}

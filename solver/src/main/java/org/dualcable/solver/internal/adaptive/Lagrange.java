package org.dualcable.solver.internal.adaptive;

/** The polynomial through n points, as weights on their values. Times must differ. */
final class Lagrange {
  private Lagrange() {}

  /** The weights of its value at {@code t}. */
  static void values(double[] times, int n, double t, double[] weights) {
    for (int j = 0; j < n; j++) {
      weights[j] = product(times, n, t, j, j);
    }
  }

  /** The weights of its slope at {@code t}. */
  static void slopes(double[] times, int n, double t, double[] weights) {
    for (int j = 0; j < n; j++) {
      weights[j] = 0;
      for (int i = 0; i < n; i++) {
        weights[j] += i == j ? 0 : product(times, n, t, j, i) / (times[j] - times[i]);
      }
    }
  }

  private static double product(double[] times, int n, double t, int j, int omitted) {
    double above = 1;
    double below = 1;
    for (int i = 0; i < n; i++) {
      if (i != j && i != omitted) {
        above *= t - times[i];
        below *= times[j] - times[i];
      }
    }
    return above / below;
  }
}

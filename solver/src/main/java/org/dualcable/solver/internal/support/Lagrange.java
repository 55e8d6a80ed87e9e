package org.dualcable.solver.internal.support;

/** The polynomial through some points, as weights on their values. Times must differ. */
public final class Lagrange {
  private Lagrange() {}

  /** The weights of its value at {@code t}, for the first n points. */
  public static void values(double[] times, int n, double t, double[] weights) {
    for (int j = 0; j < n; j++) {
      weights[j] = value(times, 0, n, t, j);
    }
  }

  /** For each point, 1 / Π (its time - each other's), which its weight has at any time. */
  public static void scales(double[] times, int n, double[] scales) {
    for (int j = 0; j < n; j++) {
      double product = 1;
      for (int i = 0; i < n; i++) {
        product *= i == j ? 1 : times[j] - times[i];
      }
      scales[j] = 1 / product;
    }
  }

  /**
   * The weights of the value from those scales, with no division. At the first point it is exact.
   */
  public static void values(double[] times, int n, double t, double[] scales, double[] weights) {
    double earlier = 1;
    for (int j = 0; j < n; j++) {
      weights[j] = earlier * scales[j];
      earlier *= t - times[j];
    }
    double later = 1;
    for (int j = n - 1; j >= 0; j--) {
      weights[j] *= later;
      later *= t - times[j];
    }
    weights[0] = t == times[0] ? 1 : weights[0];
  }

  /** The weights of its slope. */
  public static void slopes(double[] times, int n, double t, double[] weights) {
    for (int j = 0; j < n; j++) {
      weights[j] = slope(times, 0, n, t, j);
    }
  }

  /** The weight of point j in the value at {@code t}, for the points in [from, to). */
  public static double value(double[] times, int from, int to, double t, int j) {
    return product(times, from, to, t, j, j);
  }

  /** The same in the slope. */
  public static double slope(double[] times, int from, int to, double t, int j) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += i == j ? 0 : product(times, from, to, t, j, i) / (times[j] - times[i]);
    }
    return sum;
  }

  private static double product(double[] times, int from, int to, double t, int j, int omitted) {
    double above = 1;
    double below = 1;
    for (int i = from; i < to; i++) {
      if (i != j && i != omitted) {
        above *= t - times[i];
        below *= times[j] - times[i];
      }
    }
    return above / below;
  }
}

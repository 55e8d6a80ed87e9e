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

  /** The same for its slope. */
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

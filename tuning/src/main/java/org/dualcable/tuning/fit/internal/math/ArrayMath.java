package org.dualcable.tuning.fit.internal.math;

/** Arithmetic on short arrays. */
public final class ArrayMath {
  private ArrayMath() {}

  public static double dot(double[] one, double[] other) {
    double sum = 0;
    for (int i = 0; i < one.length; i++) {
      sum += one[i] * other[i];
    }
    return sum;
  }

  public static double norm(double[] vector) {
    return Math.sqrt(dot(vector, vector));
  }

  /** {@code base + factor * direction}, as a new array. */
  public static double[] plus(double[] base, double factor, double[] direction) {
    double[] sum = base.clone();
    addTo(sum, factor, direction);
    return sum;
  }

  public static void addTo(double[] sum, double factor, double[] direction) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += factor * direction[i];
    }
  }

  public static double[] times(double factor, double[] vector) {
    return plus(new double[vector.length], factor, vector);
  }
}

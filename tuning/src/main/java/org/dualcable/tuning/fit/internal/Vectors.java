package org.dualcable.tuning.fit.internal;

/** Arithmetic on short arrays. */
final class Vectors {
  private Vectors() {}

  static double dot(double[] one, double[] other) {
    double sum = 0;
    for (int i = 0; i < one.length; i++) {
      sum += one[i] * other[i];
    }
    return sum;
  }

  static double norm(double[] vector) {
    return Math.sqrt(dot(vector, vector));
  }

  /** {@code base + factor * direction}, as a new array. */
  static double[] plus(double[] base, double factor, double[] direction) {
    double[] sum = base.clone();
    addTo(sum, factor, direction);
    return sum;
  }

  static void addTo(double[] sum, double factor, double[] direction) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += factor * direction[i];
    }
  }

  static double[] times(double factor, double[] vector) {
    return plus(new double[vector.length], factor, vector);
  }
}

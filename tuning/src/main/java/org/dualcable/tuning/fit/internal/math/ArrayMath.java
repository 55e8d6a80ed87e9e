package org.dualcable.tuning.fit.internal.math;

import java.util.Arrays;
import org.dualcable.ad.Dual;

/** Arithmetic on short arrays. */
public final class ArrayMath {
  private ArrayMath() {}

  /** A number as a row: its value, and then its slopes. */
  public static double[] row(Dual number) {
    double[] partials = number.partials();
    double[] row = new double[partials.length + 1];
    row[0] = number.value();
    System.arraycopy(partials, 0, row, 1, partials.length);
    return row;
  }

  /** The number that a row holds, in the set of {@code zero}. */
  public static Dual dual(Dual zero, double[] row) {
    return zero.with(row[0], Arrays.copyOfRange(row, 1, row.length));
  }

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

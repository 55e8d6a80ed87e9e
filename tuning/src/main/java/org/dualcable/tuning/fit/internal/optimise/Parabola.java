package org.dualcable.tuning.fit.internal.optimise;

import org.dualcable.tuning.fit.internal.math.ArrayMath;

/**
 * g·s + s·H s / 2, for a change s of the values. Terms are added in place.
 *
 * @param curvature H, by rows
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Parabola(double[] gradient, double[] curvature) {
  Parabola copy() {
    return new Parabola(gradient.clone(), curvature.clone());
  }

  /** H s. */
  double[] bend(double[] change) {
    int size = change.length;
    double[] product = new double[size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        product[i] += curvature[i * size + j] * change[j];
      }
    }
    return product;
  }

  double rise(double[] change) {
    return ArrayMath.dot(gradient, change) + ArrayMath.dot(change, bend(change)) / 2;
  }

  /** The same function of t, where s = factors × t. */
  Parabola scaled(double[] factors) {
    int size = factors.length;
    Parabola scaled = copy();
    for (int i = 0; i < size; i++) {
      scaled.gradient[i] *= factors[i];
      for (int j = 0; j < size; j++) {
        scaled.curvature[i * size + j] *= factors[i] * factors[j];
      }
    }
    return scaled;
  }
}

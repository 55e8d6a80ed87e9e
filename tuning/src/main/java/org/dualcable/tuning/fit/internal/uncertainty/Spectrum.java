package org.dualcable.tuning.fit.internal.uncertainty;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.ejml.data.DMatrixRMaj;

/**
 * A trace's rows in an orthonormal basis in which stationary noise is nearly uncorrelated. Haar's
 * wavelets take off one octave after another, and a cosine transform resolves the slow rest.
 */
final class Spectrum {
  /** The slow part has at most this many coefficients, and each octave at least half as many. */
  private static final int SLOW = 256;

  /**
   * One octave.
   *
   * @param products the sum of each row's outer product with itself
   */
  record Octave(int count, DMatrixRMaj products) {
    double variance() {
      return products.get(0, 0) / count;
    }
  }

  /** The fastest first. */
  final List<Octave> octaves = new ArrayList<>();

  /** Row k is of k half cycles over the whole trace. */
  final double[][] slow;

  Spectrum(double[][] rows) {
    double[][] level = rows;
    // All bins but the last hold equally many samples; this is the last one's share of that.
    double last = 1;
    while (level.length > SLOW) {
      int pairs = level.length / 2;
      boolean isOdd = level.length % 2 == 1;
      double[][] sums = new double[pairs + (isOdd ? 1 : 0)][];
      DMatrixRMaj products = new DMatrixRMaj(rows[0].length, rows[0].length);
      for (int i = 0; i < pairs; i++) {
        double share = i == pairs - 1 && !isOdd ? last : 1;
        double first = Math.sqrt(1 / (1 + share));
        double second = Math.sqrt(share / (1 + share));
        sums[i] = mix(first, level[2 * i], second, level[2 * i + 1]);
        Matrices.addOuter(products, 1, mix(second, level[2 * i], -first, level[2 * i + 1]));
      }
      if (isOdd) {
        sums[pairs] = level[level.length - 1];
      }
      last = isOdd ? last / 2 : (1 + last) / 2;
      octaves.add(new Octave(pairs, products));
      level = sums;
    }
    slow = cosines(level);
  }

  private static double[] mix(double a, double[] one, double b, double[] other) {
    double[] mixed = ArrayMath.times(a, one);
    ArrayMath.addTo(mixed, b, other);
    return mixed;
  }

  private static double[][] cosines(double[][] rows) {
    int size = rows.length;
    double[] table = new double[4 * size];
    for (int i = 0; i < table.length; i++) {
      table[i] = StrictMath.cos(Math.PI * i / (2 * size));
    }
    double[][] coefficients = new double[size][rows[0].length];
    for (int k = 0; k < size; k++) {
      double norm = Math.sqrt((k == 0 ? 1.0 : 2.0) / size);
      for (int i = 0; i < size; i++) {
        ArrayMath.addTo(coefficients[k], norm * table[k * (2 * i + 1) % table.length], rows[i]);
      }
    }
    return coefficients;
  }
}

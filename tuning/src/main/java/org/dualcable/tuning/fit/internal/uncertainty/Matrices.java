package org.dualcable.tuning.fit.internal.uncertainty;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** Operations on the small symmetric matrices of least squares. */
final class Matrices {
  /** Eigenvalues below this, times the size, are rounding error in a matrix of unit diagonal. */
  static final double SINGULAR = 1e-13;

  private Matrices() {}

  /** Adds a multiple of the vector's outer product with itself. */
  static void addOuter(DMatrixRMaj sum, double factor, double[] vector) {
    int size = vector.length;
    for (int i = 0; i < size; i++) {
      double scaled = factor * vector[i];
      for (int j = 0; j < size; j++) {
        sum.data[i * size + j] += scaled * vector[j];
      }
    }
  }

  /** Of the products of rows, the part that holds slopes alone. */
  static DMatrixRMaj ofSlopes(DMatrixRMaj products) {
    return CommonOps_DDRM.extract(products, 1, products.numRows, 1, products.numCols);
  }

  /** Multiplies row i and column i by the factor i. */
  static void scale(DMatrixRMaj square, double[] factors) {
    CommonOps_DDRM.multRows(factors, square);
    CommonOps_DDRM.multCols(square, factors);
  }

  static double[] times(DMatrixRMaj matrix, double[] vector) {
    return CommonOps_DDRM.mult(matrix, new DMatrixRMaj(vector), null).data;
  }

  /** outer · inner · outer. */
  static DMatrixRMaj sandwich(DMatrixRMaj outer, DMatrixRMaj inner) {
    return CommonOps_DDRM.mult(CommonOps_DDRM.mult(outer, inner, null), outer, null);
  }

  /**
   * Given X'X, combinations of the columns of X that are orthonormal and span them, one in each
   * row. Those that are less than {@code least} of a column's size are left out.
   */
  static double[][] orthonormalCombinations(DMatrixRMaj products, double least) {
    double[] toUnit = new double[products.numRows];
    for (int i = 0; i < toUnit.length; i++) {
      toUnit[i] = products.get(i, i) > 0 ? 1 / Math.sqrt(products.get(i, i)) : 0;
    }
    DMatrixRMaj scaled = products.copy();
    scale(scaled, toUnit);
    return Eigenpair.of(scaled).stream()
        .filter(pair -> pair.value() > least * least)
        .map(
            pair -> {
              double[] combination = new double[toUnit.length];
              for (int i = 0; i < toUnit.length; i++) {
                combination[i] = pair.vector()[i] * toUnit[i] / Math.sqrt(pair.value());
              }
              return combination;
            })
        .toArray(double[][]::new);
  }
}

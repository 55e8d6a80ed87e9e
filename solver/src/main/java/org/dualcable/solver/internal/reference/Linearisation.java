package org.dualcable.solver.internal.reference;

import org.ejml.data.DMatrixRMaj;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.data.DMatrixSparseTriplet;
import org.ejml.ops.DConvertMatrixStruct;
import org.ejml.sparse.csc.CommonOps_DSCC;

/** f and its derivatives at one point. */
final class Linearisation {
  /** ∂f/∂x. Entries at one place add up. */
  final DMatrixSparseTriplet byState;

  /** f in column 0, and ∂f/∂p after it. */
  final DMatrixRMaj forcing;

  Linearisation(int size, int parameters) {
    byState = new DMatrixSparseTriplet(size, size, 8 * size);
    forcing = new DMatrixRMaj(size, 1 + parameters);
  }

  /** The rate of change of y = [x | S], which is [f | (∂f/∂x) S + ∂f/∂p]. */
  DMatrixRMaj rate(DMatrixRMaj y) {
    DMatrixRMaj rate = forcing.copy();
    CommonOps_DSCC.multAdd(compressed(byState), y, rate);
    for (int row = 0; row < y.numRows; row++) {
      rate.set(row, 0, forcing.get(row, 0));
    }
    return rate;
  }

  /** Adds -∂f/∂x to a matrix, with unknown i in row and column {@code stride * i + offset}. */
  void subtractFrom(DMatrixSparseTriplet matrix, int stride, int offset) {
    for (int i = 0; i < byState.nz_length; i++) {
      int row = stride * byState.nz_rowcol.get(2 * i) + offset;
      int column = stride * byState.nz_rowcol.get(2 * i + 1) + offset;
      matrix.addItem(row, column, -byState.nz_value.get(i));
    }
  }

  static DMatrixSparseCSC compressed(DMatrixSparseTriplet entries) {
    DMatrixSparseCSC matrix = DConvertMatrixStruct.convert(entries, (DMatrixSparseCSC) null);
    CommonOps_DSCC.duplicatesAdd(matrix, null);
    return matrix;
  }
}

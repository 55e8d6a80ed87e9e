package org.dualcable.tuning.fit.internal.uncertainty;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/** An eigenvalue of a symmetric matrix, with its unit vector. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Eigenpair(double value, double[] vector) {
  /** All pairs, the largest value first. */
  static List<Eigenpair> of(DMatrixRMaj symmetric) {
    var decomposition = DecompositionFactory_DDRM.eig(symmetric.numRows, true, true);
    if (!decomposition.decompose(symmetric.copy())) {
      throw new IllegalStateException("the eigenvalues of a symmetric matrix did not converge");
    }
    return IntStream.range(0, symmetric.numRows)
        .mapToObj(
            i ->
                new Eigenpair(
                    decomposition.getEigenvalue(i).real, decomposition.getEigenVector(i).data))
        .sorted(Comparator.comparingDouble(pair -> -pair.value()))
        .toList();
  }
}

package org.dualcable.solver.internal.adaptive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.Complex_F64;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;

/**
 * Finds the eigenvalues λ of the model's Jacobian J that a push on all voltages excites most, by
 * Arnoldi's method on A = (1 - g J)⁻¹. One product with A is one linearised backward Euler step,
 * and A's eigenvalues are μ = 1 / (1 - g λ). So the search sees best the modes with |λ| near 1 / g.
 */
final class ModeSearch {
  /** The products with A. That is enough for the few modes that ring among a cable's decays. */
  private static final int VECTORS = 8;

  /** A new direction that is shorter than this is rounding: the space has been used up. */
  private static final double EXHAUSTED = 1e-6;

  private final BdfStep step;
  private final StateVectors vectors;
  private final double[] m;

  ModeSearch(BdfStep step, StateVectors vectors, double[] m) {
    this.step = step;
    this.vectors = vectors;
    this.m = m;
  }

  /** The eigenvalues at the newest point, in 1/ms, for g in ms. None if they are not finite. */
  List<Complex_F64> eigenvalues(double g) {
    int size = vectors.controlled.length;
    double[] unpushed = respond(new double[size], g);
    double[][] basis = new double[VECTORS + 1][];
    basis[0] = new double[size];
    Arrays.setAll(basis[0], i -> m[vectors.unitPerSize + vectors.controlled[i]] == 0 ? 1 : 0);
    normalise(basis[0]);
    DMatrixRMaj hessenberg = new DMatrixRMaj(VECTORS + 1, VECTORS);
    int count = 0;
    for (double left = 1; count < VECTORS && left > EXHAUSTED; count++) {
      double[] next = respond(basis[count], g);
      subtract(next, 1, unpushed);
      for (int earlier = 0; earlier <= count; earlier++) {
        hessenberg.set(earlier, count, dot(next, basis[earlier]));
        subtract(next, hessenberg.get(earlier, count), basis[earlier]);
      }
      left = normalise(next);
      if (!Double.isFinite(left)) {
        return List.of();
      }
      hessenberg.set(count + 1, count, left);
      basis[count + 1] = next;
    }
    EigenDecomposition_F64<DMatrixRMaj> small = DecompositionFactory_DDRM.eig(count, false, false);
    List<Complex_F64> found = new ArrayList<>();
    if (count > 1 && small.decompose(CommonOps_DDRM.extract(hessenberg, 0, count, 0, count))) {
      for (int i = 0; i < count; i++) {
        Complex_F64 mu = small.getEigenvalue(i);
        double squared = mu.getMagnitude2();
        found.add(new Complex_F64((1 - mu.real / squared) / g, mu.imaginary / squared / g));
      }
    }
    return found;
  }

  /** The step's result from a pushed start. Both count each entry in the unit of its error. */
  private double[] respond(double[] push, double g) {
    int[] entries = vectors.controlled;
    step.lineariseAtNewest(g);
    for (int i = 0; i < entries.length; i++) {
      m[vectors.base + entries[i]] += push[i] * m[vectors.unit + entries[i]];
    }
    double[] result = new double[entries.length];
    boolean isFinite = step.solve();
    for (int i = 0; i < entries.length; i++) {
      double change = m[vectors.values + entries[i]] - m[vectors.predicted + entries[i]];
      result[i] = isFinite ? change / m[vectors.unit + entries[i]] : Double.NaN;
    }
    return result;
  }

  /** Gives the length that the vector had. */
  private static double normalise(double[] vector) {
    double length = Math.sqrt(dot(vector, vector));
    for (int i = 0; i < vector.length; i++) {
      vector[i] /= length;
    }
    return length;
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  private static void subtract(double[] from, double factor, double[] vector) {
    for (int i = 0; i < from.length; i++) {
      from[i] -= factor * vector[i];
    }
  }
}

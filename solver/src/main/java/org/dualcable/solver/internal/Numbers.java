package org.dualcable.solver.internal;

import java.util.Arrays;
import org.apache.commons.math3.analysis.differentiation.DerivativeStructure;
import org.dualcable.ad.Dual;
import org.dualcable.ad.Real;
import org.dualcable.ad.Taylor;

/** Makes and takes apart the number objects of one simulation. */
abstract class Numbers<T extends Real<T>> {
  final T zero;
  final int width;

  private Numbers(T zero, int width) {
    this.zero = zero;
    this.width = width;
  }

  abstract T make(double value, double[] tangents);

  abstract double value(T number);

  abstract double[] tangents(T number);

  /** The number with its tangents dropped. */
  final T given(T number) {
    return zero.constant(value(number));
  }

  static Numbers<Dual> duals(int width) {
    return new Numbers<>(Dual.zero(width), width) {
      @Override
      Dual make(double value, double[] tangents) {
        return zero.with(value, tangents);
      }

      @Override
      double value(Dual number) {
        return number.value();
      }

      @Override
      double[] tangents(Dual number) {
        return number.partials();
      }
    };
  }

  static Numbers<Taylor> derivativeStructures(int width) {
    return new Numbers<>(Taylor.zero(1, width), width) {
      @Override
      Taylor make(double value, double[] tangents) {
        double[] all = new double[width + 1];
        all[0] = value;
        System.arraycopy(tangents, 0, all, 1, width);
        return zero.with(new DerivativeStructure(width, 1, all));
      }

      @Override
      double value(Taylor number) {
        return number.value();
      }

      @Override
      double[] tangents(Taylor number) {
        return Arrays.copyOfRange(number.structure().getAllDerivatives(), 1, width + 1);
      }
    };
  }
}

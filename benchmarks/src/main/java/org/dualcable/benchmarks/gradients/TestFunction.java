package org.dualcable.benchmarks.gradients;

import java.util.List;
import org.apache.commons.math3.RealFieldElement;
import org.dualcable.ad.Real;
import org.dualcable.ad.ScalarFunction;
import org.hipparchus.CalculusFieldElement;

/** Standard functions of any number of inputs, with the same operations in each library's words. */
public enum TestFunction implements ScalarFunction {
  /** Σ 100 (xᵢ₊₁ - xᵢ²)² + (xᵢ - 1)²: arithmetic alone. */
  ROSENBROCK {
    @Override
    public <T extends Real<T>> T apply(List<T> x) {
      T sum = x.get(0).mul(0);
      for (int i = 0; i + 1 < x.size(); i++) {
        T valley = x.get(i + 1).sub(x.get(i).mul(x.get(i)));
        T offset = x.get(i).sub(1);
        sum = sum.add(valley.mul(valley).mul(100)).add(offset.mul(offset));
      }
      return sum;
    }

    @Override
    <T extends RealFieldElement<T>> T inCommonsMath(List<T> x) {
      T sum = x.get(0).multiply(0);
      for (int i = 0; i + 1 < x.size(); i++) {
        T valley = x.get(i + 1).subtract(x.get(i).multiply(x.get(i)));
        T offset = x.get(i).subtract(1);
        sum = sum.add(valley.multiply(valley).multiply(100)).add(offset.multiply(offset));
      }
      return sum;
    }

    @Override
    <T extends CalculusFieldElement<T>> T inHipparchus(List<T> x) {
      T sum = x.get(0).multiply(0);
      for (int i = 0; i + 1 < x.size(); i++) {
        T valley = x.get(i + 1).subtract(x.get(i).multiply(x.get(i)));
        T offset = x.get(i).subtract(1);
        sum = sum.add(valley.multiply(valley).multiply(100)).add(offset.multiply(offset));
      }
      return sum;
    }
  },

  /** 20 + e - 20 exp(-0.2 sqrt(mean xᵢ²)) - exp(mean cos 2π xᵢ). */
  ACKLEY {
    @Override
    public <T extends Real<T>> T apply(List<T> x) {
      T squares = x.get(0).mul(0);
      T waves = squares;
      for (T xi : x) {
        squares = squares.add(xi.mul(xi));
        waves = waves.add(xi.mul(2 * Math.PI).cos());
      }
      T bowl = squares.div(x.size()).sqrt().mul(-0.2).exp().mul(-20);
      return bowl.sub(waves.div(x.size()).exp()).add(20 + Math.E);
    }

    @Override
    <T extends RealFieldElement<T>> T inCommonsMath(List<T> x) {
      T squares = x.get(0).multiply(0);
      T waves = squares;
      for (T xi : x) {
        squares = squares.add(xi.multiply(xi));
        waves = waves.add(xi.multiply(2 * Math.PI).cos());
      }
      T bowl = squares.divide(x.size()).sqrt().multiply(-0.2).exp().multiply(-20);
      return bowl.subtract(waves.divide(x.size()).exp()).add(20 + Math.E);
    }

    @Override
    <T extends CalculusFieldElement<T>> T inHipparchus(List<T> x) {
      T squares = x.get(0).multiply(0);
      T waves = squares;
      for (T xi : x) {
        squares = squares.add(xi.multiply(xi));
        waves = waves.add(xi.multiply(2 * Math.PI).cos());
      }
      T bowl = squares.divide(x.size()).sqrt().multiply(-0.2).exp().multiply(-20);
      return bowl.subtract(waves.divide(x.size()).exp()).add(20 + Math.E);
    }
  };

  abstract <T extends RealFieldElement<T>> T inCommonsMath(List<T> x);

  abstract <T extends CalculusFieldElement<T>> T inHipparchus(List<T> x);
}

package org.dualcable.ad;

import java.util.List;
import java.util.stream.IntStream;

/** Exact derivatives of a generic function at a point. */
public final class Derivatives {
  private Derivatives() {}

  /** The derivative by each input. */
  public static double[] gradient(ScalarFunction function, double... x) {
    return function.apply(Dual.variables(x)).partials();
  }

  /** The derivatives as {@code [output][input]}. */
  public static double[][] jacobian(VectorFunction function, double... x) {
    return valueAndJacobian(function, x).jacobian();
  }

  /** The values and the derivatives, from one call of the function. */
  public static ValueAndJacobian valueAndJacobian(VectorFunction function, double... x) {
    return new ValueAndJacobian(function.apply(Dual.variables(x)));
  }

  /** J v: each output's derivative along a direction, at the cost of a single partial. */
  public static double[] jacobianVectorProduct(
      VectorFunction function, double[] x, double[] direction) {
    if (direction.length != x.length) {
      throw new IllegalArgumentException(
          "the point has %d numbers, but the direction %d".formatted(x.length, direction.length));
    }
    Dual zero = Dual.zero(1);
    List<Dual> inputs =
        IntStream.range(0, x.length).mapToObj(i -> zero.with(x[i], direction[i])).toList();
    return function.apply(inputs).stream().mapToDouble(y -> y.partial(0)).toArray();
  }

  /** The symmetric matrix of second derivatives. */
  public static double[][] hessian(ScalarFunction function, double... x) {
    Taylor y = function.apply(Taylor.variables(2, x));
    double[][] hessian = new double[x.length][x.length];
    for (int i = 0; i < x.length; i++) {
      for (int j = 0; j < x.length; j++) {
        hessian[i][j] = y.partial(i, j);
      }
    }
    return hessian;
  }
}

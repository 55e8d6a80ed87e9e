package org.dualcable.ad;

/** Exact derivatives of a generic function at a point. */
public final class Derivatives {
  private Derivatives() {}

  /** The derivative by each input. */
  public static double[] gradient(ScalarFunction function, double... x) {
    return function.apply(Dual.variables(x)).partials();
  }

  /** The derivatives as {@code [output][input]}. */
  public static double[][] jacobian(VectorFunction function, double... x) {
    return function.apply(Dual.variables(x)).stream().map(Dual::partials).toArray(double[][]::new);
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

package org.dualcable.ad.internal.kernel;

import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;

/** atan2 as arithmetic with no branch, since the JDK's is a slow scalar call. */
final class ArcTangent {
  /**
   * A Chebyshev fit of (atan(t) / t - 1) / t² in t², for |t| up to tan(π/8), highest power first.
   */
  private static final double[] SERIES = {
    -0.01917540471101196,
    0.039230447784709195,
    -0.050854078345862384,
    0.058581409048656254,
    -0.06664510525508843,
    0.07692183125376885,
    -0.09090904575306488,
    0.11111111015187018,
    -0.14285714284665682,
    0.19999999999995516,
    -0.3333333333333333
  };

  private ArcTangent() {}

  static Expr of(Expr y, Expr x) {
    Expr small = greater(y.abs(), x.abs(), x.abs(), y.abs());
    Expr large = greater(y.abs(), x.abs(), y.abs(), x.abs());
    // Past π/8, the angle is measured from the diagonal.
    Expr split = large.mul(Math.sqrt(2) - 1);
    Expr divisor = greater(small, split, small.add(large), large);
    Expr t =
        greater(small, split, small.sub(large), small)
            .div(greater(Expr.of(Double.MIN_VALUE), divisor, Expr.ONE, divisor));
    Expr square = t.mul(t);
    Expr series = Expr.of(SERIES[0]);
    for (int i = 1; i < SERIES.length; i++) {
      series = Expr.of(Op.FMA, series, square, Expr.of(SERIES[i]));
    }
    Expr angle = Expr.of(Op.FMA, series, square.mul(t), t);
    angle = greater(small, split, angle.add(Math.PI / 4), angle);
    angle = greater(y.abs(), x.abs(), angle.subFrom(Math.PI / 2), angle);
    angle = greater(Expr.ZERO, x, angle.subFrom(Math.PI), angle);
    // The reciprocal tells -0 from 0, and adding y tells -∞ from ∞.
    return greater(Expr.ZERO, y.divInto(1).add(y), angle.neg(), angle);
  }

  private static Expr greater(Expr a, Expr b, Expr ifGreater, Expr otherwise) {
    return Expr.of(Op.GREATER, a, b, ifGreater, otherwise);
  }
}

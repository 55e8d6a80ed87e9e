package org.dualcable.ad.internal.kernel;

import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;

/**
 * sin and cos over an array, good to two units in the last place, since the JDK's are scalar calls.
 * With x = k π/2 + r, both are ±sin r or ±cos r, from their Taylor series.
 */
final class SineAndCosine {
  /** π/2 as a sum of three doubles. */
  private static final double[] QUARTER_TURN = {
    1.5707963267948966, 6.123233995736766e-17, -1.4973849048591698e-33
  };

  /** Larger angles go to the JDK. */
  static final double RANGE = 1e9;

  static final TieredCode SINE = ArrayRoutine.compile(x -> formula(x, true), "mendSines", true);
  static final TieredCode COSINE = ArrayRoutine.compile(x -> formula(x, false), "mendSines", false);

  /** Adding this and taking it away again rounds to a whole number. */
  private static final double ROUNDER = 0x1.8p52;

  private SineAndCosine() {}

  private static Expr formula(Expr x, boolean isSine) {
    Expr k = x.mul(2 / Math.PI).add(ROUNDER).sub(ROUNDER);
    Expr r = x;
    for (double part : QUARTER_TURN) {
      r = Expr.of(Op.FMA, k, Expr.of(-part), r);
    }
    Expr square = r.mul(r);
    Expr sine = Expr.of(Op.FMA, series(square, 3), square.mul(r), r);
    Expr cosine = Expr.of(Op.FMA, series(square, 2), square, Expr.ONE);
    // The quadrant q runs from -2 to 2; these are cos(q π/2) and sin(q π/2).
    Expr q = k.sub(k.mul(0.25).add(ROUNDER).sub(ROUNDER).mul(4));
    Expr along = q.abs().subFrom(1);
    Expr across = q.mul(q.abs().subFrom(2));
    return isSine
        ? Expr.of(Op.FMA, along, sine, across.mul(cosine))
        : Expr.of(Op.FMA, along, cosine, across.mul(sine).neg());
  }

  /** -1/n! + r²/(n + 2)! - ..., for the eight terms that |r| ≤ π/4 needs. */
  private static Expr series(Expr square, int lowest) {
    double[] terms = new double[8];
    terms[0] = lowest == 2 ? -0.5 : -1.0 / 6;
    for (int i = 1; i < terms.length; i++) {
      terms[i] = -terms[i - 1] / ((lowest + 2 * i - 1) * (lowest + 2 * i));
    }
    Expr sum = Expr.of(terms[terms.length - 1]);
    for (int i = terms.length - 2; i >= 0; i--) {
      sum = Expr.of(Op.FMA, sum, square, Expr.of(terms[i]));
    }
    return sum;
  }
}

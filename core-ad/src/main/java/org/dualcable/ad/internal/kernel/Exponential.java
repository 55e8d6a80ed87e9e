package org.dualcable.ad.internal.kernel;

import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;

/**
 * exp and expm1 over an array, good to two units in the last place. With x = k ln 2 + r, exp(x) =
 * 2^k (1 + p(r)).
 */
final class Exponential {
  /** A minimax fit of (expm1(r) - r) / r² for |r| up to ln 2 / 2, lowest power first. */
  private static final double[] SERIES = {
    0.5,
    0.16666666666666602,
    0.04166666666661999,
    0.008333333333388402,
    0.0013888888920501894,
    0.0001984126970930354,
    2.4801516358676816e-05,
    2.755742511029227e-06,
    2.7622222154131316e-07,
    2.504589021458872e-08
  };

  private static final double LN2 = 0.6931471805599453;

  /** Where a product is rounded before it is added, k times this must be exact. */
  private static final double LN2_HIGH = FusedMultiplyAdd.IS_FAST ? LN2 : (float) LN2;

  private static final double LN2_LOW = (LN2 - LN2_HIGH) + 2.3190468138462996e-17;

  /** Adding this rounds to a whole number k, and leaves the exponent of 2^k in the low bits. */
  private static final double ROUNDER = 0x1.8p52 + 1023;

  private Exponential() {}

  static TieredCode compile(boolean minusOne) {
    return ArrayRoutine.compile(x -> formula(x, minusOne), "mendExponentials", minusOne);
  }

  private static Expr formula(Expr x, boolean minusOne) {
    Expr rounded = fma(x, Expr.of(1 / LN2), Expr.of(ROUNDER));
    Expr k = rounded.sub(ROUNDER);
    Expr coarse = fma(k, Expr.of(-LN2_HIGH), x);
    Expr correction = k.mul(-LN2_LOW);
    Expr r = coarse.add(correction);
    Expr square = r.mul(r);
    // Even and odd powers apart halve the chain of dependent operations.
    Expr even = Expr.of(SERIES[8]);
    Expr odd = Expr.of(SERIES[9]);
    for (int power = 6; power >= 0; power -= 2) {
      even = fma(even, square, Expr.of(SERIES[power]));
      odd = fma(odd, square, Expr.of(SERIES[power + 1]));
    }
    Expr p = fma(fma(odd, r, even), square, correction).add(coarse);
    Expr scale = Expr.of(Op.EXPONENT_BITS, rounded);
    return fma(scale, p, minusOne ? scale.sub(1) : scale);
  }

  private static Expr fma(Expr a, Expr b, Expr c) {
    return Expr.of(Op.FMA, a, b, c);
  }
}

package org.dualcable.ad.internal.kernel;

import static org.dualcable.ad.internal.kernel.MethodWriter.A;
import static org.dualcable.ad.internal.kernel.MethodWriter.B;
import static org.dualcable.ad.internal.kernel.MethodWriter.C;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IAND;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;

/**
 * exp and expm1 over an array, good to two units in the last place, and the same in plain and
 * vector code. With x = k ln 2 + r, exp(x) = 2^k (1 + p(r)). Results below 1e-307 are 0.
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

  private static final double LN2_HIGH = 0.6931471805599453;
  private static final double LN2_LOW = 2.3190468138462996e-17;

  /** Adding this rounds to a whole number, and leaves the exponent of 2^(k-1) in the low bits. */
  private static final double ROUNDER = 0x1.8p52 + 1022;

  private Exponential() {}

  /**
   * Code that reads {@code count} arguments from {@code first}, and puts the results after them.
   */
  static TieredCode compile(boolean minusOne) {
    Expr formula = formula(Expr.variable("x"), minusOne);
    return TieredCode.of(
        target -> write(target, formula), true, new TieredCode.Rehearsal(512, new int[0], 256));
  }

  private static Expr formula(Expr argument, boolean minusOne) {
    Expr low = Expr.of(-708.5);
    Expr high = Expr.of(710);
    Expr x = Expr.of(Op.GREATER, low, argument, low, argument);
    x = Expr.of(Op.GREATER, argument, high, high, x);
    Expr rounded = fma(x, Expr.of(1 / LN2_HIGH), Expr.of(ROUNDER));
    Expr k = rounded.sub(ROUNDER);
    Expr coarse = fma(k, Expr.of(-LN2_HIGH), x);
    Expr correction = k.mul(-LN2_LOW);
    Expr r = coarse.add(correction);
    Expr square = r.mul(r);
    // Even and odd powers apart halve the chain of dependent operations. All is doubled, because
    // 2^k itself would overflow just below the largest result.
    Expr even = Expr.of(2 * SERIES[8]);
    Expr odd = Expr.of(2 * SERIES[9]);
    for (int power = 6; power >= 0; power -= 2) {
      even = fma(even, square, Expr.of(2 * SERIES[power]));
      odd = fma(odd, square, Expr.of(2 * SERIES[power + 1]));
    }
    Expr twiceP =
        fma(fma(odd, r, even), square, correction.add(correction)).add(coarse.add(coarse));
    Expr halfScale = Expr.of(Op.EXPONENT_BITS, rounded);
    return minusOne
        ? fma(halfScale, twiceP, halfScale.add(halfScale).sub(1))
        : halfScale.mul(twiceP.add(2));
  }

  private static Expr fma(Expr a, Expr b, Expr c) {
    return Expr.of(Op.FMA, a, b, c);
  }

  private static void write(ClassBuilder target, Expr formula) {
    MethodWriter code = target.method("span", target.lanes());
    code.loop(
        A,
        B,
        code.lanes(),
        index -> {
          Map<Expr, Integer> locals = new IdentityHashMap<>();
          int result = -1;
          for (Expr node : new Tape(List.of(formula)).nodes()) {
            if (!node.arguments().isEmpty()) {
              result =
                  code.compute(
                      node,
                      locals,
                      leaf ->
                          leaf.isConstant() ? code.constant(leaf.value()) : code.load(0, index));
              locals.put(node, result);
            }
          }
          code.store(0, code.integer(IADD, index, C), result);
        });
    code.finish();

    MethodWriter entry = target.method(ClassBuilder.ENTRY, 1);
    int tail = entry.integer(IADD, A, entry.integer(IAND, B, entry.integer(-target.lanes())));
    entry.call(target.name(), "span", A, tail, B);
    if (target.lanes() > 1) {
      entry.call(ClassBuilder.PLAIN, "span", tail, entry.integer(IADD, A, B), B);
    }
    entry.finish();
  }
}

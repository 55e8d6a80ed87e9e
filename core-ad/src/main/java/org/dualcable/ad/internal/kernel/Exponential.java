package org.dualcable.ad.internal.kernel;

import static org.dualcable.ad.internal.kernel.MethodWriter.A;
import static org.dualcable.ad.internal.kernel.MethodWriter.B;
import static org.dualcable.ad.internal.kernel.MethodWriter.C;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IAND;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;
import org.objectweb.asm.Type;

/**
 * exp and expm1 over an array, good to two units in the last place, and the same in plain and
 * vector code. With x = k ln 2 + r, exp(x) = 2^k (1 + p(r)). The loop does not clamp: it sums the
 * squares of its arguments, and those out of range are mended afterwards.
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

  /** Adding this rounds to a whole number k, and leaves the exponent of 2^k in the low bits. */
  private static final double ROUNDER = 0x1.8p52 + 1023;

  private Exponential() {}

  /**
   * Code that reads {@code count} arguments from {@code first}, and puts the results after them.
   */
  static TieredCode compile(boolean minusOne) {
    return TieredCode.of(
        target -> write(target, minusOne), 1, new TieredCode.Rehearsal(512, new int[0], 256));
  }

  private static Expr formula(Expr x, boolean minusOne) {
    Expr rounded = fma(x, Expr.of(1 / LN2_HIGH), Expr.of(ROUNDER));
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

  private static void write(ClassBuilder target, boolean minusOne) {
    Expr x = Expr.variable("x");
    Expr formula = formula(x, minusOne);
    MethodWriter code = target.method("span", target.lanes());
    int squares = code.constant(0);
    code.loop(
        A,
        B,
        code.lanes(),
        index -> {
          int argument = code.load(0, index);
          Map<Expr, Integer> locals = new IdentityHashMap<>(Map.of(x, argument));
          code.computeAll(new Tape(List.of(formula)), locals, leaf -> code.constant(leaf.value()));
          code.store(0, code.integer(IADD, index, C), Objects.requireNonNull(locals.get(formula)));
          code.assign(squares, code.apply(Op.FMA, argument, argument, squares));
        });
    code.pushSum(squares);
    code.pushMemory();
    for (int local : new int[] {A, B, C}) {
      code.out.visitVarInsn(ILOAD, local);
    }
    code.push(minusOne ? 1 : 0);
    code.out.visitMethodInsn(
        INVOKESTATIC,
        Type.getInternalName(Routines.class),
        "mendExponentials",
        "(D[DIIIZ)V",
        false);
    code.finishNeverInlined();

    MethodWriter entry = target.method(ClassBuilder.ENTRY, 1);
    int tail = entry.integer(IADD, A, entry.integer(IAND, B, entry.integer(-target.lanes())));
    entry.call(target.name(), "span", A, tail, B);
    if (target.lanes() > 1) {
      int end = entry.integer(IADD, A, B);
      entry.call(ClassBuilder.PLAIN, "span", tail, end, B);
    }
    entry.finish();
  }
}

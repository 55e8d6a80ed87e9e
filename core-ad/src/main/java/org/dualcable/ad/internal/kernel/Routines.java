package org.dualcable.ad.internal.kernel;

import java.util.List;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;

/**
 * What generated code calls. An array routine finds {@code count} numbers for each argument from
 * {@code first} on, and puts its results after them.
 */
public final class Routines {
  private static final double EXP_RANGE = 708;
  private static final TieredCode EXP = Exponential.compile(false);
  private static final TieredCode EXPM1 = Exponential.compile(true);

  private Routines() {}

  static boolean handles(Op op) {
    return switch (op) {
      case EXP, EXPM1, LOG, POW, SIN, COS, SINE, COSINE, FLOOR, CALL -> true;
      default -> false;
    };
  }

  public static double greater(double a, double b, double ifGreater, double otherwise) {
    return a > b ? ifGreater : otherwise;
  }

  public static double exponentBits(double x) {
    return Double.longBitsToDouble(Double.doubleToRawLongBits(x) << 52);
  }

  /** Redoes the results, {@code distance} on, of arguments whose 2^k is not a normal double. */
  public static void mendExponentials(
      double sumOfSquares, double[] memory, int from, int to, int distance, boolean minusOne) {
    if (sumOfSquares < EXP_RANGE * EXP_RANGE / 2) {
      return;
    }
    for (int i = from; i < to; i++) {
      if (!(Math.abs(memory[i]) <= EXP_RANGE)) {
        memory[i + distance] = minusOne ? StrictMath.expm1(memory[i]) : StrictMath.exp(memory[i]);
      }
    }
  }

  /** The same for angles too large for {@link SineAndCosine} to reduce. */
  public static void mendSines(
      double sumOfSquares, double[] memory, int from, int to, int distance, boolean isSine) {
    if (sumOfSquares < SineAndCosine.RANGE * SineAndCosine.RANGE / 2) {
      return;
    }
    for (int i = from; i < to; i++) {
      if (!(Math.abs(memory[i]) <= SineAndCosine.RANGE)) {
        memory[i + distance] = isSine ? StrictMath.sin(memory[i]) : StrictMath.cos(memory[i]);
      }
    }
  }

  /** The same expressions with the faster sines and cosines, whose last bit is not the JDK's. */
  public static List<Expr> withVectorSines(List<Expr> roots) {
    // Angles are reduced exactly only by products that are not rounded.
    return !FusedMultiplyAdd.IS_FAST
        ? roots
        : new Tape(roots)
            .rewrite(
                node ->
                    switch (node.op()) {
                      case SIN -> Expr.of(Op.SINE, node.argument(0));
                      case COS -> Expr.of(Op.COSINE, node.argument(0));
                      default -> node;
                    });
  }

  public static void sine(double[] memory, int[] plan, int first, int count, int unused) {
    SineAndCosine.SINE.run(memory, plan, first, count);
  }

  public static void cosine(double[] memory, int[] plan, int first, int count, int unused) {
    SineAndCosine.COSINE.run(memory, plan, first, count);
  }

  public static void exp(double[] memory, int[] plan, int first, int count, int unused) {
    EXP.run(memory, plan, first, count);
  }

  public static void expm1(double[] memory, int[] plan, int first, int count, int unused) {
    EXPM1.run(memory, plan, first, count);
  }

  public static void log(double[] memory, int[] plan, int first, int count, int unused) {
    for (int i = first; i < first + count; i++) {
      memory[i + count] = Math.log(memory[i]);
    }
  }

  public static void sin(double[] memory, int[] plan, int first, int count, int unused) {
    for (int i = first; i < first + count; i++) {
      memory[i + count] = Math.sin(memory[i]);
    }
  }

  public static void cos(double[] memory, int[] plan, int first, int count, int unused) {
    for (int i = first; i < first + count; i++) {
      memory[i + count] = Math.cos(memory[i]);
    }
  }

  public static void floor(double[] memory, int[] plan, int first, int count, int unused) {
    for (int i = first; i < first + count; i++) {
      memory[i + count] = Math.floor(memory[i]);
    }
  }

  public static void pow(double[] memory, int[] plan, int first, int count, int unused) {
    for (int i = first; i < first + count; i++) {
      memory[i + 2 * count] = Math.pow(memory[i], memory[i + count]);
    }
  }
}

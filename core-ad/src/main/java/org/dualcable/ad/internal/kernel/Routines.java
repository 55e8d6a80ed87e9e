package org.dualcable.ad.internal.kernel;

import org.dualcable.ad.internal.Op;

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
      case EXP, EXPM1, LOG, POW, SIN, COS, FLOOR -> true;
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

package org.dualcable.ad.internal.kernel;

import org.dualcable.ad.internal.Op;

/**
 * What generated code calls. An array routine finds {@code count} numbers for each argument from
 * {@code first} on, and puts its results after them.
 */
public final class Routines {
  private static final TieredCode EXP = Exponential.compile(false);
  private static final TieredCode EXPM1 = Exponential.compile(true);

  private Routines() {}

  static boolean handles(Op op) {
    return switch (op) {
      case EXP, EXPM1, LOG, POW, SIN, COS, ATAN2, FLOOR -> true;
      default -> false;
    };
  }

  public static double greater(double a, double b, double ifGreater, double otherwise) {
    return a > b ? ifGreater : otherwise;
  }

  public static double exponentBits(double x) {
    return Double.longBitsToDouble(Double.doubleToRawLongBits(x) << 52);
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

  public static void atan2(double[] memory, int[] plan, int first, int count, int unused) {
    for (int i = first; i < first + count; i++) {
      memory[i + 2 * count] = atan2(memory[i], memory[i + count]);
    }
  }

  /** The JDK's is slow. An angle turned in one step is mostly small, and a series gives it. */
  private static double atan2(double y, double x) {
    if (!(16 * Math.abs(y) < x)) {
      return Math.atan2(y, x);
    }
    double t = y / x;
    double s = t * t;
    double tail = 1.0 / 7 - s * (1.0 / 9 - s * (1.0 / 11 - s * (1.0 / 13)));
    return t * (1 - s * (1.0 / 3 - s * (1.0 / 5 - s * tail)));
  }
}

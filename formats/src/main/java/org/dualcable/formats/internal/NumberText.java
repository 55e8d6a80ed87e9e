package org.dualcable.formats.internal;

import java.math.BigDecimal;
import java.math.MathContext;

/** Numbers as people read them. */
public final class NumberText {
  private NumberText() {}

  /** A relative error to two digits, as in {@code 0.25%}. */
  public static String percent(double share) {
    return share < 1 ? rounded(100 * share, 2) + "%" : "100% or more";
  }

  /** Five significant digits without trailing zeros: {@code 0.12}, {@code 2000}, {@code 1.3e-5}. */
  public static String brief(double value) {
    return rounded(value, 5);
  }

  /** So many significant digits, without trailing zeros. */
  public static String rounded(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
    }
    BigDecimal round = new BigDecimal(value).round(new MathContext(digits)).stripTrailingZeros();
    int exponent = round.precision() - round.scale() - 1;
    return exponent >= -4 && exponent < 7
        ? round.toPlainString()
        : round.movePointLeft(exponent).stripTrailingZeros().toPlainString() + "e" + exponent;
  }
}

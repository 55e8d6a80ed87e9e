package org.dualcable.formats.internal;

/** Parses the numbers of data files, which are plain decimals and not Java literals. */
public final class Decimals {
  private Decimals() {}

  /** The value of a decimal such as {@code -1.5e-3}, or NaN if the text is anything else. */
  public static double parse(String text) {
    String plain = text.replace('\u2212', '-');
    for (int i = 0; i < plain.length(); i++) {
      char c = plain.charAt(i);
      if ((c < '0' || c > '9') && ".-+eE".indexOf(c) < 0) {
        return Double.NaN;
      }
    }
    try {
      double value = Double.parseDouble(plain);
      return Double.isFinite(value) ? value : Double.NaN;
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }

  /** Text from a file, quoted and cut to a length that suits a message. */
  public static String quote(String text) {
    String shown = text.length() > 40 ? text.substring(0, 40) + "..." : text;
    return '"' + shown.replaceAll("\\p{Cntrl}", " ") + '"';
  }
}

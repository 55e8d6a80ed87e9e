package org.dualcable.formats.internal;

/** What HTML and SVG have in common. */
public final class Markup {
  private Markup() {}

  /** Text that means only itself, in HTML and XML, in elements and attributes. */
  public static String escape(String text) {
    StringBuilder escaped = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if ("&<>\"'".indexOf(c) >= 0) {
        escaped.append("&#").append((int) c).append(';');
      } else {
        escaped.append((c < ' ' && c != '\n') || c >= 0xFFFE ? ' ' : c);
      }
    }
    return escaped.toString();
  }
}

package org.dualcable.formats.figure;

import org.dualcable.formats.internal.Markup;

/** SVG text. Styles are attributes and there are no ids, so any number can share a page. */
final class Svg {
  static final String INK = "#1f2933";
  static final String MUTED = "#616e7c";
  static final String RULE = "#e4e7eb";

  /** The mean width of a character at the default size, px. */
  static final double CHARACTER = 7;

  private final StringBuilder out = new StringBuilder();

  Svg(int width, int height) {
    out.append("<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\"");
    attribute("viewBox", "0 0 " + width + " " + height)
        .attribute("width", width)
        .attribute("height", height);
    out.append(" font-family=\"system-ui,Helvetica,Arial,sans-serif\" font-size=\"12\">");
    rectangle(0, 0, width, height, "#fff");
  }

  /** Appends a coordinate, to a tenth of a pixel. */
  static StringBuilder append(StringBuilder to, double pixels) {
    long tenths = Math.round(10 * Math.max(-1e6, Math.min(1e6, pixels)));
    to.append(tenths < 0 ? "-" : "").append(Math.abs(tenths) / 10);
    return tenths % 10 == 0 ? to : to.append('.').append(Math.abs(tenths) % 10);
  }

  /** Appends a command with one point to a path. */
  static StringBuilder append(StringBuilder path, char command, double x, double y) {
    return append(append(path.append(command), x).append(' '), y);
  }

  void rectangle(double x, double y, double width, double height, String fill) {
    out.append("<rect");
    attribute("x", x).attribute("y", y).attribute("width", width).attribute("height", height);
    attribute("fill", fill).out.append(" shape-rendering=\"crispEdges\"/>");
  }

  void line(double x0, double y0, double x1, double y1, String colour, double width) {
    stroke(append(append(new StringBuilder(), 'M', x0, y0), 'L', x1, y1), colour, width, "");
  }

  /** Draws a path; {@code more} holds further attributes. */
  void stroke(CharSequence path, String colour, double width, String more) {
    out.append("<path fill=\"none\" stroke-linejoin=\"round\" d=\"").append(path).append('"');
    attribute("stroke", colour).attribute("stroke-width", width);
    out.append(more.isEmpty() ? "" : " ").append(more).append("/>\n");
  }

  void dot(double x, double y, double radius, String fill, String outline) {
    out.append("<circle");
    attribute("cx", x).attribute("cy", y).attribute("r", radius).attribute("fill", fill);
    attribute("stroke", outline).out.append("/>");
  }

  /** A label whose {@code start}, {@code middle} or {@code end} is at x. */
  void label(double x, double baseline, String anchor, String text) {
    text(x, baseline, text, "fill=\"" + MUTED + "\" text-anchor=\"" + anchor + "\"");
  }

  /** A label that reads upwards, and {@code start}s, is centred or {@code end}s at y. */
  void upright(double baseline, double y, String anchor, String text) {
    text(
        -y,
        baseline,
        text,
        "fill=\"" + MUTED + "\" text-anchor=\"" + anchor + "\" transform=\"rotate(-90)\"");
  }

  void title(double x, String text) {
    text(x, 18, text, "fill=\"" + INK + "\" font-size=\"13\" font-weight=\"600\"");
  }

  void text(double x, double baseline, String text, String attributes) {
    if (!text.isEmpty()) {
      out.append("<text");
      attribute("x", x).attribute("y", baseline);
      out.append(' ').append(attributes).append('>').append(Markup.escape(text)).append("</text>");
    }
  }

  /** Until {@link #end}, draws relative to another origin. */
  void beginShifted(int x, int y) {
    out.append("<svg overflow=\"visible\"");
    attribute("x", x).attribute("y", y).out.append('>');
  }

  /** Until {@link #end}, draws only within a rectangle. */
  void beginClipped(int x, int y, int width, int height) {
    out.append("<svg");
    attribute("x", x).attribute("y", y).attribute("width", width).attribute("height", height);
    attribute("viewBox", x + " " + y + " " + width + " " + height).out.append('>');
  }

  void end() {
    out.append("</svg>");
  }

  String finish() {
    return out + "</svg>\n";
  }

  private Svg attribute(String name, double value) {
    append(out.append(' ').append(name).append("=\""), value).append('"');
    return this;
  }

  private Svg attribute(String name, String value) {
    out.append(' ').append(name).append("=\"").append(Markup.escape(value)).append('"');
    return this;
  }
}

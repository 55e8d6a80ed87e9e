package org.dualcable.formats.figure;

/** One set of marks on a {@link Chart}. */
final class ChartSeries {
  enum Mark {
    LINE,
    DASHED,
    POINTS,
    TICKS,
    /** From x to x of each pair of points. */
    BARS,
    /** The same, as whiskers. */
    SPANS,
    /** Across the whole chart, at the one coordinate that is a number. */
    RULE
  }

  private static final String ROUND = "stroke-linecap=\"round\"";
  private static final String DASHES = "stroke-dasharray=\"5 4\"";

  final String name;
  final Mark mark;
  final double[] xs;
  final double[] ys;
  private final String colour;

  ChartSeries(String name, Mark mark, String colour, double[] xs, double[] ys) {
    if (xs.length != ys.length) {
      throw new IllegalArgumentException(
          xs.length + " x values do not go with " + ys.length + " y values");
    }
    this.name = name;
    this.mark = mark;
    this.colour = colour;
    this.xs = xs.clone();
    this.ys = ys.clone();
  }

  void draw(Svg svg, ChartAxis x, ChartAxis y) {
    StringBuilder path = new StringBuilder();
    double row = Math.abs(y.pixel(1) - y.pixel(0));
    switch (mark) {
      case LINE, DASHED -> curve(path, x, y);
      case POINTS, TICKS -> {
        double tick = Math.max(1.5, Math.min(14, 0.8 * row));
        for (int i = 0; i < xs.length; i++) {
          if (x.canShow(xs[i]) && y.canShow(ys[i])) {
            Svg.append(
                path, 'M', x.pixel(xs[i]), y.pixel(ys[i]) - (mark == Mark.TICKS ? tick / 2 : 0));
            Svg.append(path.append('v'), mark == Mark.TICKS ? tick : 0);
          }
        }
      }
      case BARS, SPANS -> {
        for (int i = 0; i < xs.length; i += 2) {
          if (!Double.isNaN(xs[i] + xs[i + 1])) {
            Svg.append(path, 'M', x.pixel(xs[i]), y.pixel(ys[i]));
            Svg.append(path, 'L', x.pixel(xs[i + 1]), y.pixel(ys[i]));
          }
        }
      }
      case RULE -> {
        boolean level = Double.isNaN(xs[0]);
        Svg.append(path, 'M', level ? 0 : x.pixel(xs[0]), level ? y.pixel(ys[0]) : 0);
        path.append(level ? "h4000" : "v4000");
      }
    }
    stroke(svg, path, Math.min(22, 0.65 * row));
  }

  void drawSample(Svg svg, double[] centre) {
    boolean spot = mark == Mark.POINTS || mark == Mark.TICKS;
    StringBuilder path =
        Svg.append(
            new StringBuilder(),
            'M',
            centre[0] - (spot ? 0 : 8),
            centre[1] - (mark == Mark.TICKS ? 5 : 0));
    stroke(svg, path.append(mark == Mark.TICKS ? "v10" : spot ? "v0" : "h16"), 9);
  }

  private void stroke(Svg svg, StringBuilder path, double barWidth) {
    switch (mark) {
      case LINE, TICKS -> svg.stroke(path, colour, 1.5, "");
      case DASHED -> svg.stroke(path, colour, 1.5, DASHES);
      case RULE -> svg.stroke(path, colour, 1, DASHES);
      case POINTS -> svg.stroke(path, colour, xs.length > 200 ? 2.5 : 7, ROUND);
      case BARS -> svg.stroke(path, colour, barWidth, "");
      case SPANS -> svg.stroke(path, colour, 2, ROUND);
    }
  }

  /** Of the points that share half a pixel of x, only the first, lowest, highest and last show. */
  private void curve(StringBuilder path, ChartAxis x, ChartAxis y) {
    char command = 'M';
    for (int first = 0, last = 0; first < xs.length; first = ++last) {
      if (!x.canShow(xs[first]) || !y.canShow(ys[first])) {
        command = 'M';
        continue;
      }
      int lowest = first;
      int highest = first;
      double pixel = x.pixel(xs[first]);
      while (last + 1 < xs.length
          && y.canShow(ys[last + 1])
          && Math.abs(x.pixel(xs[last + 1]) - pixel) < 0.5) {
        last++;
        lowest = ys[last] < ys[lowest] ? last : lowest;
        highest = ys[last] > ys[highest] ? last : highest;
      }
      int drawn = -1;
      for (int i : new int[] {first, Math.min(lowest, highest), Math.max(lowest, highest), last}) {
        if (i != drawn) {
          Svg.append(path, command, x.pixel(xs[i]), y.pixel(ys[i]));
          command = 'L';
          drawn = i;
        }
      }
    }
  }
}

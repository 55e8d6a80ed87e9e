package org.dualcable.formats.figure;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/** Names beside their colours, in rows under a figure's title. */
final class Legend {
  private static final int ROW = 17;

  /** A name, and how to draw its sample around a point. */
  private record Entry(String name, BiConsumer<Svg, double[]> sample) {}

  private final List<Entry> entries = new ArrayList<>();

  void add(String name, BiConsumer<Svg, double[]> sample) {
    if (!name.isEmpty() && entries.stream().noneMatch(entry -> entry.name.equals(name))) {
      entries.add(new Entry(name, sample));
    }
  }

  /** Draws it between two x, and returns the y below it. */
  int draw(Svg svg, double left, double right, int top) {
    double x = left;
    int y = top;
    for (Entry entry : entries) {
      double width = 34 + Svg.CHARACTER * entry.name.length();
      if (x > left && x + width > right) {
        x = left;
        y += ROW;
      }
      entry.sample.accept(svg, new double[] {x + 8, y + 7});
      svg.label(x + 21, y + 11, "start", entry.name);
      x += width;
    }
    return entries.isEmpty() ? top : y + ROW + 4;
  }
}

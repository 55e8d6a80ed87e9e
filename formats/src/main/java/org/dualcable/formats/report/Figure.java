package org.dualcable.formats.report;

import java.util.List;

/** A drawing, for a {@link Page} or for a file of its own. */
public abstract class Figure {
  Figure() {}

  /** In pixels. */
  abstract int width();

  abstract int height();

  abstract void draw(Svg svg);

  /** The drawing as SVG, which is valid both within HTML and as a file. */
  public final String svg() {
    Svg svg = new Svg(width(), height());
    draw(svg);
    return svg.finish();
  }

  /** Several figures as one, row by row. */
  public static Figure grid(int columns, List<? extends Figure> panels) {
    int width = panels.stream().mapToInt(Figure::width).max().orElse(0);
    int height = panels.stream().mapToInt(Figure::height).max().orElse(0);
    return new Figure() {
      @Override
      int width() {
        return width * Math.min(columns, panels.size());
      }

      @Override
      int height() {
        return height * ((panels.size() + columns - 1) / columns);
      }

      @Override
      void draw(Svg svg) {
        for (int i = 0; i < panels.size(); i++) {
          int row = i / columns;
          svg.beginShifted(width * (i % columns), height * row);
          panels.get(i).draw(svg);
          svg.end();
        }
      }
    };
  }
}

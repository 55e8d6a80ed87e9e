package org.dualcable.formats.figure;

import java.util.List;

/** A drawing, as SVG. */
public abstract class Figure {
  /** In pixels, as is the height. A report has room for 1060, two of 520 or three of 340. */
  int width;

  int height;

  Figure(int width, int height) {
    this.width = width;
    this.height = height;
  }

  final void resize(int wide, int high) {
    width = wide;
    height = high;
  }

  int height() {
    return height;
  }

  abstract void draw(Svg svg);

  /** The drawing as SVG, which is valid both within HTML and as a file. */
  public final String svg() {
    Svg svg = new Svg(width, height());
    draw(svg);
    return svg.finish();
  }

  /** Several figures as one, row by row. */
  public static Figure grid(int columns, List<? extends Figure> panels) {
    int across = panels.stream().mapToInt(panel -> panel.width).max().orElse(0);
    int down = panels.stream().mapToInt(Figure::height).max().orElse(0);
    int rows = (panels.size() + columns - 1) / columns;
    return new Figure(across * Math.min(columns, panels.size()), down * rows) {
      @Override
      void draw(Svg svg) {
        for (int i = 0; i < panels.size(); i++) {
          int row = i / columns;
          svg.beginShifted(across * (i % columns), down * row);
          panels.get(i).draw(svg);
          svg.end();
        }
      }
    };
  }
}

package org.dualcable.formats.figure;

import java.util.Arrays;
import java.util.List;

/** A table of values as colours. Values of both signs get a scale that is centred on zero. */
public final class HeatMap extends Figure {
  private static final int TOP = 30;

  private final String title;
  private final List<String> rows;
  private final List<String> columns;
  private final double[][] values;
  private String xLabel = "";
  private String yLabel = "";
  private String valueLabel = "";

  /** A map of {@code values[row][column]}, with the first row at the top. */
  public HeatMap(String title, List<String> rows, List<String> columns, double[][] values) {
    super(520, 420);
    if (values.length != rows.size()
        || Arrays.stream(values).anyMatch(row -> row.length != columns.size())) {
      throw new IllegalArgumentException("a heat map needs a value for each row and column");
    }
    this.title = title;
    this.rows = List.copyOf(rows);
    this.columns = List.copyOf(columns);
    this.values = Arrays.stream(values).map(double[]::clone).toArray(double[][]::new);
  }

  /** Names the columns, the rows and the values. */
  public HeatMap labels(String ofColumns, String ofRows, String ofValues) {
    xLabel = ofColumns;
    yLabel = ofRows;
    valueLabel = ofValues;
    return this;
  }

  /** Sets the size in pixels. */
  public HeatMap size(int wide, int high) {
    resize(wide, high);
    return this;
  }

  @Override
  void draw(Svg svg) {
    double left = Math.min(width / 3.0, widest(rows)) + (yLabel.isEmpty() ? 14 : 32);
    double right = width - Colours.BAR_WIDTH;
    double across = (right - left) / columns.size();
    boolean upright = widest(columns) > across && across >= 13;
    double bottom =
        height
            - (upright ? Math.min(height / 3.0, widest(columns)) + 12 : 24)
            - (xLabel.isEmpty() ? 0 : 18);
    double down = (bottom - TOP) / rows.size();
    Colours colours = new Colours(Arrays.stream(values).flatMapToDouble(Arrays::stream));
    svg.title(left, title);
    for (int row = 0; row < rows.size(); row++) {
      for (int column = 0; column < columns.size(); column++) {
        svg.rectangle(
            left + column * across,
            TOP + row * down,
            across + 0.3,
            down + 0.3,
            colours.of(values[row][column]));
      }
      if (row % (int) Math.ceil(13 / down) == 0) {
        svg.label(left - 6, TOP + (row + 0.5) * down + 4, "end", rows.get(row));
      }
    }
    int stride =
        upright ? 1 : (int) Math.ceil((widest(columns) + 1) / across) * (across < 13 ? 2 : 1);
    for (int column = 0; column < columns.size(); column += stride) {
      double middle = left + (column + 0.5) * across;
      if (upright) {
        svg.upright(middle + 4, bottom + 6, "end", columns.get(column));
      } else {
        svg.label(middle, bottom + 16, "middle", columns.get(column));
      }
    }
    svg.label((left + right) / 2, height - 6, "middle", xLabel);
    svg.upright(15, (TOP + bottom) / 2, "middle", yLabel);
    colours.drawBar(svg, right, TOP, bottom - TOP, valueLabel);
  }

  private static double widest(List<String> labels) {
    return Svg.CHARACTER * labels.stream().mapToInt(String::length).max().orElse(0);
  }
}

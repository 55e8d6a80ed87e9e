package org.dualcable.formats.figure;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Lines, points or bars on two axes. Each method changes this chart and returns it. Series of one
 * name share a colour and an entry in the legend; an empty name has no entry. Values that are not
 * finite leave gaps, and long lines are thinned without losing their peaks.
 */
public final class Chart extends Figure {
  private static final int BAR_ROW = 24;

  private final String title;
  private final ChartAxis x = new ChartAxis();
  private final ChartAxis y = new ChartAxis();
  private final List<ChartSeries> series = new ArrayList<>();
  private final Map<String, String> colours = new HashMap<>();
  private boolean hasLegend = true;

  /** An empty chart. Any of the texts may be empty. */
  public Chart(String title, String xLabel, String yLabel) {
    super(520, 0); // Without a height, it grows with its rows.
    this.title = title;
    x.label = xLabel;
    y.label = yLabel;
  }

  /** Sets the size in pixels. */
  public Chart size(int wide, int high) {
    resize(wide, high);
    return this;
  }

  /** Leaves out the legend, for a chart beside another that has the same. */
  public Chart withoutLegend() {
    hasLegend = false;
    return this;
  }

  /** Makes the x axis logarithmic. */
  public Chart logX() {
    x.logarithmic = true;
    return this;
  }

  /** Makes the y axis logarithmic. */
  public Chart logY() {
    y.logarithmic = true;
    return this;
  }

  /** Fixes the range of x; an end that is NaN follows the data. */
  public Chart xRange(double from, double to) {
    x.range(from, to);
    return this;
  }

  /** Fixes the range of y; an end that is NaN follows the data. */
  public Chart yRange(double from, double to) {
    y.range(from, to);
    return this;
  }

  /** Adds a line. */
  public Chart line(String name, double[] xs, double[] ys) {
    return add(name, ChartSeries.Mark.LINE, xs, ys);
  }

  /** Adds a dashed line. */
  public Chart dashed(String name, double[] xs, double[] ys) {
    return add(name, ChartSeries.Mark.DASHED, xs, ys);
  }

  /** Adds points. */
  public Chart points(String name, double[] xs, double[] ys) {
    return add(name, ChartSeries.Mark.POINTS, xs, ys);
  }

  /** Adds upright ticks, as in a spike raster. */
  public Chart ticks(String name, double[] xs, double[] ys) {
    return add(name, ChartSeries.Mark.TICKS, xs, ys);
  }

  /** Adds a grey line at a value of y. */
  public Chart horizontal(String name, double at) {
    return rule(name, Double.NaN, at);
  }

  /** Adds a grey line at a value of x. */
  public Chart vertical(String name, double at) {
    return rule(name, at, Double.NaN);
  }

  /** Names the values 0, 1, 2 and so on of y, from the top down. */
  public Chart rows(List<String> names) {
    y.categories = List.copyOf(names);
    return yRange(names.size() - 0.5, -0.5);
  }

  /** Adds a bar along x in each named row. */
  public Chart bars(List<String> names, double[] values) {
    return rows(names).pairs("", ChartSeries.Mark.BARS, new double[values.length], values);
  }

  /** Adds a point with an interval along x in each named row. */
  public Chart intervals(List<String> names, double[] values, double[] lows, double[] highs) {
    double[] rows = IntStream.range(0, values.length).asDoubleStream().toArray();
    return rows(names).pairs("", ChartSeries.Mark.SPANS, lows, highs).points("", values, rows);
  }

  private Chart pairs(String name, ChartSeries.Mark mark, double[] from, double[] to) {
    return add(
        name,
        mark,
        IntStream.range(0, 2 * to.length)
            .mapToDouble(i -> (i % 2 == 0 ? from : to)[i / 2])
            .toArray(),
        IntStream.range(0, 2 * to.length).map(i -> i / 2).asDoubleStream().toArray());
  }

  private Chart rule(String name, double atX, double atY) {
    series.add(
        new ChartSeries(
            name, ChartSeries.Mark.RULE, Svg.MUTED, new double[] {atX}, new double[] {atY}));
    return this;
  }

  private Chart add(String name, ChartSeries.Mark mark, double[] xs, double[] ys) {
    colours.putIfAbsent(name, Colours.ofKind(colours.size()));
    series.add(new ChartSeries(name, mark, Objects.requireNonNull(colours.get(name)), xs, ys));
    return this;
  }

  @Override
  int height() {
    return height > 0 ? height : y.categories.isEmpty() ? 320 : 96 + BAR_ROW * y.categories.size();
  }

  @Override
  void draw(Svg svg) {
    boolean onlyLines =
        series.stream()
            .allMatch(
                s ->
                    s.mark == ChartSeries.Mark.LINE
                        || s.mark == ChartSeries.Mark.DASHED
                        || s.mark == ChartSeries.Mark.RULE);
    x.fit(series.stream().flatMapToDouble(s -> Arrays.stream(s.xs)), onlyLines ? 0 : 0.04);
    y.fit(series.stream().flatMapToDouble(s -> Arrays.stream(s.ys)), 0.06);
    List<ChartAxis.Tick> yTicks = y.ticks(Math.max(3, Math.min(10, height() / 32)));
    int longest = yTicks.stream().mapToInt(tick -> tick.label().length()).max().orElse(0);
    int left =
        (int)
            Math.min(
                width / 2.0, Math.max(6, longest) * Svg.CHARACTER + (y.label.isEmpty() ? 14 : 30));
    int right = width - 18;
    svg.title(left, title);
    Legend legend = new Legend();
    series.forEach(s -> legend.add(hasLegend ? s.name : "", s::drawSample));
    int top = legend.draw(svg, left, right, title.isEmpty() ? 10 : 28);
    int bottom = Math.max(top + 20, height() - (x.label.isEmpty() ? 24 : 42));
    x.place(left, right);
    y.place(bottom, top);
    for (ChartAxis.Tick tick : yTicks) {
      svg.line(left, y.pixel(tick.value()), right, y.pixel(tick.value()), Svg.RULE, 1);
      svg.label(left - 7, y.pixel(tick.value()) + 4, "end", tick.label());
    }
    for (ChartAxis.Tick tick : x.ticks(Math.max(3, (right - left) / 62))) {
      svg.line(x.pixel(tick.value()), bottom, x.pixel(tick.value()), bottom + 4, Svg.MUTED, 1);
      svg.label(x.pixel(tick.value()), bottom + 18, "middle", tick.label());
    }
    svg.line(left, bottom, right, bottom, Svg.MUTED, 1);
    svg.label((left + right) / 2.0, bottom + 35, "middle", x.label);
    svg.upright(15, (top + bottom) / 2.0, "middle", y.label);
    svg.beginClipped(left, top, right - left, bottom - top);
    series.forEach(s -> s.draw(svg, x, y));
    svg.end();
  }
}

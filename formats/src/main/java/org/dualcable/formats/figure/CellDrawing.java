package org.dualcable.formats.figure;

import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Compartment;
import org.dualcable.solver.Model;
import org.dualcable.solver.Place;

/** A cell to scale, coloured by region or by value. Each method changes it and returns it. */
public final class CellDrawing extends Figure {
  private static final double THINNEST = 1.2;
  private static final int MARGIN = 30;

  private record Pen(String colour, double width) {}

  private final String title;
  private final Outline outline;
  private final Map<Outline.Stroke, Set<String>> marks = new LinkedHashMap<>();

  /** For each section, its compartments' values by the position of their centres. */
  private final Map<String, TreeMap<Double, Double>> values = new HashMap<>();

  private String valueLabel = "";

  /** A drawing of one of a model's cells. Sections have no directions, so theirs are made up. */
  public CellDrawing(String title, Model model, Cell cell) {
    super(520, 360);
    this.title = title;
    outline = new Outline(cell, model::value);
  }

  /** Sets the size in pixels. */
  public CellDrawing size(int wide, int high) {
    resize(wide, high);
    return this;
  }

  /** Labels a place. */
  public CellDrawing mark(Place place, String label) {
    outline
        .at(place)
        .ifPresent(at -> marks.computeIfAbsent(at, unused -> new LinkedHashSet<>()).add(label));
    return this;
  }

  /** Colours by a value for each of {@code Simulation.compartments}; branch points are skipped. */
  public CellDrawing colour(String label, List<Compartment> compartments, double[] byCompartment) {
    valueLabel = label;
    for (int i = 0; i < compartments.size(); i++) {
      Place place = compartments.get(i).place();
      if (compartments.get(i).area() > 0) {
        values
            .computeIfAbsent(place.section(), unused -> new TreeMap<>())
            .put(place.x(), byCompartment[i]);
      }
    }
    return this;
  }

  @Override
  void draw(Svg svg) {
    svg.title(16, title);
    List<String> regions = outline.strokes.stream().map(Outline.Stroke::region).distinct().toList();
    Colours colours =
        new Colours(values.values().stream().flatMap(v -> v.values().stream()).mapToDouble(v -> v));
    Legend legend = new Legend();
    for (int i = 0; values.isEmpty() && i < Math.min(12, regions.size()); i++) {
      String colour = Colours.ofKind(i);
      legend.add(
          regions.get(i), (on, at) -> on.line(at[0] - 8, at[1], at[0] + 8, at[1], colour, 4));
    }
    int right = width - (values.isEmpty() ? 0 : Colours.BAR_WIDTH);
    int top = legend.draw(svg, 16, right, title.isEmpty() ? 10 : 28);
    DoubleSummaryStatistics xs = extent(Outline.Stroke::x0, Outline.Stroke::x1);
    DoubleSummaryStatistics ys = extent(Outline.Stroke::y0, Outline.Stroke::y1);
    double scale =
        Math.min(
            (right - 2 * MARGIN) / (xs.getMax() - xs.getMin()),
            (height - top - 1.5 * MARGIN) / (ys.getMax() - ys.getMin()));
    if (!(scale > 0 && Double.isFinite(scale))) {
      return;
    }
    DoubleUnaryOperator x = um -> right / 2.0 + scale * (um - (xs.getMin() + xs.getMax()) / 2);
    DoubleUnaryOperator y =
        um -> (top + height - MARGIN) / 2.0 - scale * (um - (ys.getMin() + ys.getMax()) / 2);
    Map<String, String> ofRegion = new HashMap<>();
    regions.forEach(region -> ofRegion.put(region, Colours.ofKind(ofRegion.size())));
    drawStrokes(
        svg,
        scale,
        x,
        y,
        s ->
            values.isEmpty() ? ofRegion.getOrDefault(s.region(), Svg.INK) : colours.of(valueAt(s)));
    marks.forEach(
        (at, labels) ->
            drawMark(
                svg,
                x.applyAsDouble((at.x0() + at.x1()) / 2),
                y.applyAsDouble((at.y0() + at.y1()) / 2),
                labels));
    double decade = Math.pow(10, Math.floor(Math.log10(120 / scale)));
    double bar = decade * (120 / scale >= 5 * decade ? 5 : 120 / scale >= 2 * decade ? 2 : 1);
    svg.line(16, height - 14, 16 + bar * scale, height - 14, Svg.INK, 2);
    svg.label(22 + bar * scale, height - 10, "start", NumberText.brief(bar) + " µm");
    if (!values.isEmpty()) {
      colours.drawBar(svg, right, top + 6, height - top - MARGIN, valueLabel);
    }
  }

  /** One path for each colour and width keeps a large cell small. The widest are drawn last. */
  private void drawStrokes(
      Svg svg,
      double scale,
      DoubleUnaryOperator x,
      DoubleUnaryOperator y,
      Function<Outline.Stroke, String> colour) {
    Map<Pen, StringBuilder> paths =
        new TreeMap<>(Comparator.comparingDouble(Pen::width).thenComparing(Pen::colour));
    Outline.Stroke before = null;
    Pen penBefore = null;
    for (Outline.Stroke stroke : outline.strokes) {
      Pen pen =
          new Pen(
              colour.apply(stroke),
              Math.max(THINNEST, Math.rint(5 * scale * stroke.diameter()) / 5));
      StringBuilder path = paths.computeIfAbsent(pen, unused -> new StringBuilder());
      if (before == null || !pen.equals(penBefore) || !before.section().equals(stroke.section())) {
        Svg.append(path, 'M', x.applyAsDouble(stroke.x0()), y.applyAsDouble(stroke.y0()));
      }
      Svg.append(path, 'L', x.applyAsDouble(stroke.x1()), y.applyAsDouble(stroke.y1()));
      before = stroke;
      penBefore = pen;
    }
    String caps = outline.isReconstruction() ? "stroke-linecap=\"round\"" : "";
    paths.forEach((pen, path) -> svg.stroke(path, pen.colour, pen.width, caps));
  }

  private void drawMark(Svg svg, double x, double y, Set<String> labels) {
    svg.dot(x, y, 4, "#fff", Svg.INK);
    String anchor = x > 0.7 * width ? "end" : x < 0.3 * width ? "start" : "middle";
    svg.text(
        x,
        y - 12,
        String.join(", ", labels),
        "fill=\""
            + Svg.INK
            + "\" stroke=\"#fff\" stroke-width=\"4\" stroke-linejoin=\"round\" paint-order=\"stroke\" text-anchor=\""
            + anchor
            + "\"");
  }

  private double valueAt(Outline.Stroke stroke) {
    return values.getOrDefault(stroke.section(), new TreeMap<>()).entrySet().stream()
        .min(Comparator.comparingDouble(entry -> Math.abs(entry.getKey() - stroke.along())))
        .map(Map.Entry::getValue)
        .orElse(Double.NaN);
  }

  private DoubleSummaryStatistics extent(
      ToDoubleFunction<Outline.Stroke> from, ToDoubleFunction<Outline.Stroke> to) {
    DoubleSummaryStatistics all = new DoubleSummaryStatistics();
    for (Outline.Stroke stroke : outline.strokes) {
      all.accept(
          Math.min(from.applyAsDouble(stroke), to.applyAsDouble(stroke)) - stroke.diameter() / 2);
      all.accept(
          Math.max(from.applyAsDouble(stroke), to.applyAsDouble(stroke)) + stroke.diameter() / 2);
    }
    return all;
  }
}

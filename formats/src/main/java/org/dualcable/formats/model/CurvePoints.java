package org.dualcable.formats.model;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.InputFiles;
import org.dualcable.mechanisms.Unit;
import org.dualcable.mechanisms.internal.Measure;

/**
 * Reads the points of a {@code [[curve]]}: lists, or a table with the columns x, y and maybe sd.
 */
final class CurvePoints {
  /** Without a deviation, a point is taken to be known to this share of the curve's size. */
  private static final double USUAL_ERROR = 0.05;

  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");
  private static final Pattern UNIT = Pattern.compile("[(\\[]([^()\\[\\]]+)[)\\]]\\s*$");

  private record Point(double x, double y, double sd) {}

  private final Scope scope;
  private final Unit xUnit;
  private final Unit yUnit;
  private final List<Point> points = new ArrayList<>();

  CurvePoints(Scope scope, ModelTable table, Unit xUnit, Unit yUnit) {
    this.scope = scope;
    this.xUnit = xUnit;
    this.yUnit = yUnit;
    table.allowOneOf("file", "x");
    table.allowOneOf("file", "y");
    if (table.has("file")) {
      table.get("file").readFile(this::readTable);
    } else {
      readLists(table);
    }
    table.find("sd").ifPresent(this::readDeviations);
    points.sort(Comparator.comparingDouble(Point::x));
  }

  double[] x() {
    return column(Point::x);
  }

  double[] y() {
    return column(Point::y);
  }

  /** The usual error of a time constant goes with its own size, and of others with the largest. */
  double[] deviations() {
    boolean isTime = yUnit.equals(Unit.MS);
    double largest = points.stream().mapToDouble(each -> Math.abs(each.y)).max().orElse(0);
    return column(
        each ->
            Double.isNaN(each.sd) ? USUAL_ERROR * (isTime ? Math.abs(each.y) : largest) : each.sd);
  }

  private double[] column(ToDoubleFunction<Point> part) {
    return points.stream().mapToDouble(part).toArray();
  }

  private void readLists(ModelTable table) {
    Value given = table.get("x");
    List<Double> x =
        given.raw() instanceof ModelTable
            ? SweepFamily.range(scope, given, xUnit)
            : given.list().stream().map(each -> scope.number(each, xUnit)).toList();
    List<Value> y = table.get("y").list();
    if (x.size() != y.size() || x.isEmpty()) {
      throw table.get("y").invalid("it has %d values, and x has %d".formatted(y.size(), x.size()));
    }
    for (int i = 0; i < y.size(); i++) {
      points.add(new Point(x.get(i), scope.number(y.get(i), yUnit), Double.NaN));
    }
  }

  private void readDeviations(Value given) {
    List<Value> all = given.list();
    if (!Double.isNaN(points.get(0).sd)) {
      throw given.invalid("the file has deviations already, in its third column");
    }
    if (given.raw() instanceof List && all.size() != points.size()) {
      throw given.invalid("it has %d values for %d points".formatted(all.size(), points.size()));
    }
    for (int i = 0; i < points.size(); i++) {
      double sd = scope.positive(all.get(Math.min(i, all.size() - 1)), yUnit);
      points.set(i, new Point(points.get(i).x, points.get(i).y, sd));
    }
  }

  private List<Point> readTable(Path file) {
    List<String> lines = InputFiles.text(file).lines().toList();
    List<String> header = List.of();
    int width = 0;
    for (int line = 1; line <= lines.size(); line++) {
      String text = lines.get(line - 1).strip();
      if (text.isEmpty() || text.startsWith("#") || text.matches("[,;\\s]*")) {
        continue;
      }
      List<String> cells = cells(text);
      if (width == 0 && !text.matches("[\"\\s]*[-+\\u2212]?[.,]?\\d.*")) {
        header = cells;
        continue;
      }
      if (width == 0 ? cells.size() < 2 || cells.size() > 3 : cells.size() != width) {
        throw new InputException(
            file,
            line,
            "each row needs x and y, or each x, y and sd; this has " + cells.size() + " columns");
      }
      width = cells.size();
      List<Value> row = new ArrayList<>();
      for (int i = 0; i < width; i++) {
        row.add(
            cell(new Value(file, line, List.of("x", "y", "sd").get(i), cells.get(i)), header, i));
      }
      double sd = width > 2 ? scope.positive(row.get(2), yUnit) : Double.NaN;
      points.add(new Point(scope.number(row.get(0), xUnit), scope.number(row.get(1), yUnit), sd));
    }
    if (points.isEmpty()) {
      throw new InputException(file, "the file has no rows of numbers");
    }
    return points;
  }

  /** Where a semicolon or a tab parts the cells, a comma in a number is its decimal point. */
  private static List<String> cells(String line) {
    String separator =
        line.contains(";")
            ? ";"
            : line.contains("\t") ? "\t" : line.contains(",") ? "," : "\\s+(?![(\\[\\s])";
    return Pattern.compile(separator)
        .splitAsStream(line)
        .map(cell -> cell.replace("\"", "").replace('\u2212', '-').strip())
        .map(
            cell ->
                NUMBER.matcher(cell.replace(',', '.')).matches() ? cell.replace(',', '.') : cell)
        .toList();
  }

  /** A number with the unit of its heading, such as "I (pA)". A deviation's is that of y. */
  private static Value cell(Value number, List<String> header, int column) {
    if (!NUMBER.matcher(number.string()).matches()) {
      throw number.expected("a number");
    }
    for (int i = Math.min(column, header.size() - 1); i >= Math.min(column, 1); i--) {
      Matcher unit = UNIT.matcher(header.get(i));
      if (unit.find()) {
        // Remarks, such as "(normalised)", are in brackets too.
        boolean isUnit = Measure.parse(unit.group(1).strip()).isPresent();
        return isUnit ? number.with(number.string() + " " + unit.group(1)) : number;
      }
    }
    return number;
  }
}

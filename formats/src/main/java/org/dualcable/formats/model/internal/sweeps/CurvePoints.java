package org.dualcable.formats.model.internal.sweeps;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.stimuli.SweepFamily;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.Unit;

/**
 * Reads the points of a {@code [[curve]]}: lists, or a table with the columns x, y and maybe sd.
 */
final class CurvePoints {
  /** Without a deviation, a point is taken to be known to this share of the curve's size. */
  private static final double USUAL_ERROR = 0.05;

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
      table.get("file").readFile(CurveTable::read).forEach(this::add);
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

  private void add(List<Value> row) {
    double sd = row.size() > 2 ? scope.positive(row.get(2), yUnit) : Double.NaN;
    points.add(new Point(scope.number(row.get(0), xUnit), scope.number(row.get(1), yUnit), sd));
  }
}

package org.dualcable.formats.model.internal.sweeps;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.formats.model.internal.expression.Dimensioned;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.stimuli.SweepFamily;
import org.dualcable.formats.model.internal.toml.Limits;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Value;

/** Expands a sweep's {@code grid} into one sweep for each combination of its values. */
public final class SweepGrid {
  private SweepGrid() {}

  /** The file's {@code [[sweep]]} tables, with each grid's points and family's members. */
  public static List<ModelTable> tables(ModelReader reader) {
    List<ModelTable> all = new ArrayList<>();
    for (ModelTable table : reader.root.tables("sweep")) {
      for (ModelTable point :
          table.has("grid") ? points(reader.scope, table, all.size()) : List.of(table)) {
        all.addAll(SweepFamily.members(reader.scope, point));
        Limits.SWEEPS.check(all.size(), table.self());
      }
    }
    return all;
  }

  /** The last key changes fastest. */
  private static List<ModelTable> points(Scope scope, ModelTable sweep, int before) {
    sweep.allowOneOf("grid", "targets");
    ModelTable fixed = sweep.table("set");
    if (sweep.table("grid").values().isEmpty()) {
      throw sweep.get("grid").invalid("it names no constant");
    }
    List<ModelTable> sets = List.of(fixed);
    for (Value axis : sweep.table("grid").values()) {
      if (fixed.has(axis.key())) {
        throw axis.error(axis.key() + " is in both set and grid");
      }
      List<Value> values = axis.raw() instanceof ModelTable ? range(scope, axis) : axis.list();
      if (values.isEmpty()) {
        throw axis.invalid("the list has no values");
      }
      Limits.SWEEPS.check(before + (double) sets.size() * values.size(), axis);
      sets = sets.stream().flatMap(set -> values.stream().map(set::with)).toList();
    }
    List<ModelTable> points = new ArrayList<>();
    for (ModelTable set : sets) {
      ModelTable point = sweep.with(sweep.get("set", set).with(set));
      if (sweep.has("name")) {
        Value name = sweep.get("name");
        point = point.with(name.with(name.string() + "-" + (points.size() + 1)));
      }
      points.add(point);
    }
    return points;
  }

  /** Even steps, taken in decimals so that 0.3 is the 0.3 that one would type. */
  private static List<Value> range(Scope scope, Value axis) {
    ModelTable range = axis.table().allow("from", "to", "count");
    int count = (int) scope.integer(range.get("count"), 2, Limits.SWEEPS.most);
    if (!scope.names.all().contains(axis.key())) {
      // The sweep refuses the name, as it does in a set.
      return List.of(axis);
    }
    BigDecimal from = end(scope, axis, range.get("from"));
    BigDecimal span = end(scope, axis, range.get("to")).subtract(from);
    BigDecimal steps = BigDecimal.valueOf(count - 1L);
    return IntStream.range(0, count)
        .mapToObj(i -> span.multiply(BigDecimal.valueOf(i)).divide(steps, MathContext.DECIMAL128))
        .map(offset -> axis.with(from.add(offset).doubleValue()))
        .toList();
  }

  private static BigDecimal end(Scope scope, Value axis, Value end) {
    Dimensioned term = scope.literalFor(axis.key(), end);
    if (term.basis().isStated() && !scope.names.hasUnit(axis.key())) {
      throw end.invalid("to have a unit here, " + axis.key() + " needs one in [constants]");
    }
    return BigDecimal.valueOf(scope.evaluate(term.value()));
  }
}

package org.dualcable.formats.model.internal.stimuli;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.toml.Limits;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.Unit;

/**
 * Expands a family of steps: a sweep whose command has a list or a range in place of a voltage or a
 * duration. Several of those in one command change together.
 */
public final class SweepFamily {
  private static final List<String> VARIED = List.of("duration", "voltage", "from", "to");

  private final Scope scope;
  private int size = -1;

  private SweepFamily(Scope scope) {
    this.scope = scope;
  }

  static boolean isFamily(Value value) {
    return value.raw() instanceof List || value.raw() instanceof ModelTable;
  }

  /** The family's members, or else the sweep itself. */
  public static List<ModelTable> members(Scope scope, ModelTable sweep) {
    if (!sweep.has("command")) {
      return List.of(sweep);
    }
    SweepFamily family = new SweepFamily(scope);
    family.command(sweep.get("command"), 0);
    if (family.size < 0) {
      return List.of(sweep);
    }
    return IntStream.range(0, family.size).mapToObj(i -> family.member(sweep, i)).toList();
  }

  private ModelTable member(ModelTable sweep, int index) {
    ModelTable member = sweep.with(command(sweep.get("command"), index));
    if (sweep.has("name")) {
      member = member.with(sweep.get("name").with(sweep.get("name").string() + "-" + (index + 1)));
    }
    List<Value> targets = new ArrayList<>();
    for (ModelTable target : sweep.tables("targets")) {
      Value column = target.get("column", new Member(index, size));
      if (column.raw() instanceof List) {
        requireSize(column, column.list().size());
        column = column.list().get(index);
      }
      targets.add((target.has("file") ? target.with(column) : target).self());
    }
    return targets.isEmpty() ? member : member.with(sweep.get("targets").with(targets));
  }

  /** Stands for a target's column: that of this position, in a file with one for each member. */
  public record Member(int index, int size) {}

  private Value command(Value segments, int index) {
    List<Value> own = new ArrayList<>();
    for (Value segment : segments.list()) {
      ModelTable table = segment.table();
      for (String key : VARIED) {
        if (table.has(key) && isFamily(table.get(key))) {
          List<Value> values = values(table.get(key), key.equals("duration") ? Unit.MS : Unit.MV);
          requireSize(table.get(key), values.size());
          table = table.with(values.get(index));
        }
      }
      own.add(
          segment.with(
              table.has("command") ? table.with(command(table.get("command"), index)) : table));
    }
    return segments.with(own);
  }

  private void requireSize(Value list, int count) {
    if (count == 0) {
      throw list.invalid("the list has no values");
    }
    if (size >= 0 && count != size) {
      throw list.invalid("it has %d values, but the family has %d sweeps".formatted(count, size));
    }
    Limits.SWEEPS.check(count, list);
    size = count;
  }

  private List<Value> values(Value given, Unit unit) {
    return given.raw() instanceof ModelTable
        ? range(scope, given, unit).stream().map(given::with).toList()
        : given.list();
  }

  /** {@code { from, to, step }}, taken in decimals so that 0.3 is the 0.3 that one would type. */
  public static List<Double> range(Scope scope, Value given, Unit unit) {
    ModelTable range = given.table().allow("from", "to", "step");
    BigDecimal from = BigDecimal.valueOf(scope.number(range.get("from"), unit));
    BigDecimal span = BigDecimal.valueOf(scope.number(range.get("to"), unit)).subtract(from);
    BigDecimal size = BigDecimal.valueOf(Math.abs(scope.number(range.get("step"), unit)));
    if (size.signum() == 0) {
      throw range.get("step").invalid("it cannot be 0");
    }
    double steps = span.abs().divide(size, 6, RoundingMode.HALF_UP).doubleValue();
    Limits.SWEEPS.check(steps + 1, given);
    if (steps != Math.rint(steps)) {
      throw range.get("step").invalid("whole steps of it do not lead from 'from' to 'to'");
    }
    BigDecimal step = span.signum() < 0 ? size.negate() : size;
    return IntStream.rangeClosed(0, (int) steps)
        .mapToObj(i -> from.add(step.multiply(BigDecimal.valueOf(i))).doubleValue())
        .toList();
  }
}

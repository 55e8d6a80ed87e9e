package org.dualcable.solver.internal.compiled;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.kernel.Arena;
import org.dualcable.ad.internal.kernel.Input;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Plan;

/** Where the compiled engine keeps each column's values and tangents. */
final class Layout {
  final Arena arena = new Arena();

  /** The doubles in a row of tangents. */
  final int width;

  private final Plan plan;
  private final int[] values;
  private final int[] rows;
  private final List<List<Input.Seed>> seeds = new ArrayList<>();

  Layout(Plan plan) {
    this.plan = plan;
    width = Arena.rowWidth(plan.lanes.count);
    values = new int[plan.columns.all.size()];
    rows = new int[values.length];
    for (Column column : plan.columns.all) {
      rows[column.id] = column.kind == Column.Kind.STATE ? allocateRows(column.size) : -1;
    }
    for (Column column : plan.columns.all) {
      values[column.id] = arena.allocate(column.size);
      seeds.add(allocateSeeds(column));
    }
  }

  /** The rows of whole columns as pairs of first and end address, with neighbours joined. */
  int[] rowRanges(List<Column> columns) {
    List<Integer> ranges = new ArrayList<>();
    boolean joined = false;
    for (Column column : plan.columns.all) {
      if (columns.contains(column)) {
        if (joined) {
          ranges.remove(ranges.size() - 1);
        } else {
          ranges.add(rows(column));
        }
        ranges.add(rows(column) + column.size * width);
      }
      joined = column.kind == Column.Kind.STATE ? columns.contains(column) : joined;
    }
    return ranges.stream().mapToInt(address -> address).toArray();
  }

  int allocateRows(int count) {
    return arena.allocate((long) count * width);
  }

  int values(Column column) {
    return values[column.id] + column.offset;
  }

  int rows(Column column) {
    return rows[column.id] + column.offset * width;
  }

  /** A fixed column's tangents: as many pairs of lane and weight as its busiest entry needs. */
  List<Input.Seed> seeds(Column column) {
    return seeds.get(column.id);
  }

  /** The column as a kernel reads it. Each call gives a new variable. */
  Expr read(Column column) {
    if (column.literal.isPresent()) {
      return Expr.of(column.literal.getAsDouble());
    }
    return Expr.variable(
        switch (column.kind) {
          case STATE -> Input.varying(values(column), rows(column));
          case FIXED -> Input.fixed(values(column), seeds(column));
          case DRIVEN -> Input.varying(values(column));
          case CLOCK -> Input.uniform(values(column));
        });
  }

  private List<Input.Seed> allocateSeeds(Column column) {
    List<Input.Seed> own = new ArrayList<>();
    for (int row = 0; width > 0 && row < column.quantities.size(); row++) {
      int slot = 0;
      for (String name : column.quantities.get(row).names()) {
        int lane = NamedValues.lane(plan, name, column.nodes[row]);
        if (lane >= 0) {
          if (slot == own.size()) {
            own.add(new Input.Seed(new int[column.size], arena.allocate(column.size)));
          }
          own.get(slot++).lanes()[row] = lane;
        }
      }
    }
    return own;
  }
}

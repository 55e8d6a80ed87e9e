package org.dualcable.solver.internal.compiled;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.kernel.Arena;
import org.dualcable.ad.internal.kernel.Combination;
import org.dualcable.ad.internal.kernel.Input;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Plan;

/** Where each column's values and tangents lie in the one array of a simulation. */
public final class Layout {
  public final Arena arena = new Arena();

  /** The doubles in a row of tangents. */
  public final int width;

  /** In a packed layout: the count of variables, padded, and where their values and rows begin. */
  public final int packedSize;

  public final int packedValues;
  public final int packedRows;

  private final Plan plan;
  private int[] values;
  private int[] rows;
  private final List<List<Input.Seed>> seeds = new ArrayList<>();
  private final Map<Integer, Column> views = new HashMap<>();

  /**
   * Lays out a plan's columns. If {@code packed}, all state and driven columns form one vector,
   * with its rows in the same order, so that a multistep method can keep and combine it whole.
   */
  public Layout(Plan plan, boolean packed) {
    this.plan = plan;
    width = Arena.rowWidth(plan.lanes.count);
    values = new int[plan.columns.all.size()];
    rows = new int[values.length];
    Predicate<Column> isPacked =
        column -> packed && (column.kind == Column.Kind.STATE || column.kind == Column.Kind.DRIVEN);
    int size = 0;
    for (Column column : plan.columns.all) {
      if (isPacked.test(column)) {
        values[column.id] = column.size < 8 * Combination.BLOCK ? size : wholeBlocks(size);
        size = values[column.id] + column.size;
      } else {
        rows[column.id] = column.kind == Column.Kind.STATE ? allocateRows(column.size) : -1;
      }
    }
    packedSize = wholeBlocks(size);
    packedValues = packed ? arena.allocate(packedSize) : -1;
    packedRows = packed ? allocateRows(packedSize) : -1;
    for (Column column : plan.columns.all) {
      if (isPacked.test(column)) {
        rows[column.id] = packedRows + values[column.id] * width;
        values[column.id] += packedValues;
      } else {
        values[column.id] = arena.allocate(column.size);
      }
      seeds.add(allocateSeeds(column));
    }
  }

  private static int wholeBlocks(int size) {
    return (size + Combination.BLOCK - 1) / Combination.BLOCK * Combination.BLOCK;
  }

  /** A column beyond the plan's, at the given addresses; {@code rowsAt} is for a state alone. */
  private Column column(Column.Kind kind, int valuesAt, int rowsAt, int size) {
    int id = seeds.size();
    if (id == values.length) {
      values = Arrays.copyOf(values, 2 * id);
      rows = Arrays.copyOf(rows, 2 * id);
    }
    values[id] = valuesAt;
    rows[id] = rowsAt;
    seeds.add(List.of());
    return new Column(id, kind, 0, size);
  }

  /** The doubles at an address as a column with no tangents. One address gives one column. */
  public Column view(int address, int size) {
    return views.computeIfAbsent(address, at -> column(Column.Kind.DRIVEN, at, -1, size));
  }

  /** The same for a state, with its rows. */
  public Column stateView(int address, int rowsAt, int size) {
    return views.computeIfAbsent(~rowsAt, at -> column(Column.Kind.STATE, address, rowsAt, size));
  }

  /** A new column with no tangents. */
  public Column scratch(int size) {
    return view(arena.allocate(size), size);
  }

  /** A new number for all instances. */
  public Column uniform() {
    return column(Column.Kind.CLOCK, arena.allocate(1), -1, 1);
  }

  /** The position of a column's first entry in the packed vector. */
  public int packedIndex(Column column) {
    return values(column) - packedValues;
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

  public int allocateRows(int count) {
    return arena.allocate((long) count * width);
  }

  public int values(Column column) {
    return values[column.id] + column.offset;
  }

  public int rows(Column column) {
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
          case STATE ->
              isVoltage(column)
                  ? Input.dense(values(column), rows(column))
                  : Input.varying(values(column), rows(column));
          case FIXED -> Input.fixed(values(column), seeds(column));
          case DRIVEN -> Input.varying(values(column));
          case CLOCK -> Input.uniform(values(column));
        });
  }

  private boolean isVoltage(Column column) {
    return column.id == plan.voltage.id
        || plan.gathers.stream().anyMatch(gather -> gather.target().id == column.id);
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

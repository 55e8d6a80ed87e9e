package org.dualcable.solver.internal.step;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Objects;
import org.dualcable.solver.internal.compiled.ArrayStore;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Inventory;
import org.dualcable.solver.internal.plan.Plan;

/**
 * The rates of all states and inputs on fixed steps, from their changes in the last two steps: x' =
 * (3 Δ - Δbefore) / (2 dt). The last change alone would give the rate of half a step ago, and each
 * slide of the grid would then be off by that much.
 */
final class StepRates {
  private final Plan plan;
  private final Engine<?> engine;
  private final double dt;

  /** By column id: where its numbers are in the arrays below. The voltages come first. */
  final int[] offsets;

  /** The rates as {@link #update} last found them. */
  final double[] rates;

  /** The values at the start of the last step, and their changes in the step before. */
  private final double[] starts;

  private final double[] earlierChanges;
  private final double[] present;
  private final BitSet timeOffsets = new BitSet();

  StepRates(Plan plan, Engine<?> engine, Collection<Column> columns) {
    this.plan = plan;
    this.engine = engine;
    dt = plan.settings.dt();
    offsets = new int[plan.columns.all.size()];
    int size = 0;
    for (Column column : columns) {
      offsets[column.id] = size;
      size += column.size;
    }
    starts = new double[size];
    earlierChanges = new double[size];
    present = new double[size];
    rates = new double[size];
    plan.groups.stream()
        .flatMap(group -> group.members.stream())
        .map(member -> member.timeOffset)
        .filter(Objects::nonNull)
        .forEach(column -> timeOffsets.set(column.id));
  }

  private int index(Column column, int row) {
    return offsets[column.id] + column.offset + row;
  }

  /** Starts the next step of these columns. */
  void nextStep(Column[] columns) {
    for (Column column : columns) {
      engine.copyValues(column, present, offsets[column.id]);
      for (int i = offsets[column.id], end = i + column.size; i < end; i++) {
        earlierChanges[i] = present[i] - starts[i];
        starts[i] = present[i];
      }
    }
  }

  void forgetChanges() {
    Arrays.fill(earlierChanges, 0);
  }

  /** Keeps an entry's rate as it was before this was added to it. */
  void skip(Column column, int row, double jump) {
    starts[index(column, row)] += jump;
  }

  /** Makes an entry's rate this change over dt. */
  void setChange(Column column, int row, double change) {
    starts[index(column, row)] = engine.value(column, row) - change;
    earlierChanges[index(column, row)] = change;
  }

  /** A mechanism's offset of the time stands for the time itself, and so has the rate 1. */
  double rate(Column column, int row) {
    if (timeOffsets.get(column.id)) {
      return 1;
    }
    int i = index(column, row);
    return (1.5 * (engine.value(column, row) - starts[i]) - 0.5 * earlierChanges[i]) / dt;
  }

  /** How much a voltage's rate has changed in the last step, mV/ms. */
  double bend(int node) {
    return (engine.value(plan.voltage, node) - starts[node] - earlierChanges[node]) / dt;
  }

  /** Finds {@link #rate} for whole columns. */
  void update(Column[] columns) {
    for (Column column : columns) {
      int first = offsets[column.id];
      if (timeOffsets.get(column.id)) {
        Arrays.fill(rates, first, first + column.size, 1);
        continue;
      }
      engine.copyValues(column, present, first);
      for (int i = first; i < first + column.size; i++) {
        rates[i] = (1.5 * (present[i] - starts[i]) - 0.5 * earlierChanges[i]) / dt;
      }
    }
  }

  void copyFrom(StepRates other) {
    System.arraycopy(other.starts, 0, starts, 0, starts.length);
    System.arraycopy(other.earlierChanges, 0, earlierChanges, 0, starts.length);
  }

  void write(DataOutputStream out, Inventory inventory) throws IOException {
    for (Inventory.Item item : inventory.statesAndInputs()) {
      int at = index(item.column(), item.row());
      out.writeDouble(item.isShared() ? 0 : starts[at]);
      out.writeDouble(item.isShared() ? 0 : earlierChanges[at]);
    }
  }

  void read(DataInputStream in, Inventory inventory) throws IOException {
    for (Inventory.Item item : inventory.statesAndInputs()) {
      int at = index(item.column(), item.row());
      starts[at] = (item.isShared() ? starts[at] : 0) + in.readDouble();
      earlierChanges[at] = (item.isShared() ? earlierChanges[at] : 0) + in.readDouble();
    }
    for (Plan.Gather gather : plan.gathers) {
      ArrayStore.gather(starts, 0, gather.nodes(), offsets[gather.target().id]);
      ArrayStore.gather(earlierChanges, 0, gather.nodes(), offsets[gather.target().id]);
    }
  }
}

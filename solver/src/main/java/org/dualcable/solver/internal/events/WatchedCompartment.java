package org.dualcable.solver.internal.events;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.dualcable.solver.internal.compiled.RowFunction;
import org.dualcable.solver.internal.engine.StateView;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Threshold;
import org.jspecify.annotations.Nullable;

/** A compartment with threshold events. As a view, it is its own state at the step's start. */
final class WatchedCompartment<T> implements StateView {
  final Group group;
  final int row;
  final int cell;
  final List<Threshold> thresholds = new ArrayList<>();
  final BitSet above = new BitSet();

  /** The same at the start of the present step. */
  final BitSet aboveAtStart = new BitSet();

  /** For each threshold, its excess with no tangents, which every step evaluates. */
  final List<RowFunction> tests = new ArrayList<>();

  /** The voltage, and then the states that go back with it. */
  final List<Column> columns = new ArrayList<>();

  /** For each of those, its value and its tangents. */
  private final double[] start;

  /** When its states, and its voltage, went on after the last event; null once they caught up. */
  @Nullable T since;

  @Nullable T voltageSince;

  private final StateView engine;
  private final int width;

  WatchedCompartment(Plan plan, Group.Slot slot, StateView engine) {
    this.engine = engine;
    width = plan.lanes.count;
    group = slot.group();
    row = slot.row();
    cell = plan.sites.get(group.nodes[row]).cell;
    columns.add(group.voltage);
    for (Member member : group.members) {
      // Noise belongs to its step, and cannot be stretched.
      if (member.noises.isEmpty() || !member.profile.events().isEmpty()) {
        columns.addAll(member.states);
      }
    }
    start = new double[columns.size() * (width + 1)];
  }

  void remember() {
    for (int i = 0, at = 0; i < columns.size(); i++, at += width + 1) {
      start[at] = engine.value(columns.get(i), row);
      engine.copyTangents(columns.get(i), row, start, at + 1);
    }
  }

  @Override
  public double value(Column column, int at) {
    int index = columns.indexOf(column);
    return index < 0 ? engine.value(column, at) : start[index * (width + 1)];
  }

  @Override
  public void copyTangents(Column column, int at, double[] into, int first) {
    int index = columns.indexOf(column);
    if (index < 0) {
      engine.copyTangents(column, at, into, first);
    } else {
      System.arraycopy(start, index * (width + 1) + 1, into, first, width);
    }
  }
}

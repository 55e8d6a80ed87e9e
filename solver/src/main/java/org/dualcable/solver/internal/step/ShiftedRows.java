package org.dualcable.solver.internal.step;

import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.dualcable.ad.internal.kernel.Arena;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.engine.StateView;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Plan;

/**
 * Keeps an engine's rows at R = S + x' τ while a {@link SlidingGrid} moves τ. As a view, it gives
 * the sensitivities S.
 */
final class ShiftedRows implements StateView {
  final StepRates rates;
  final Column[] inputs;
  final Column[] states;

  /** τ, and its pending change δ, as {@link Engine.Motion} has them. */
  final double[] shifts;

  final double[] moves;

  private final Plan plan;
  private final Engine<?> engine;
  private final SlidingSet[] setOfCell;
  private final Map<Column, int[]> nodes;
  private final Engine.Motion ofStates;
  private final Engine.Motion ofInputs;

  ShiftedRows(Plan plan, Engine<?> engine, SlidingSet[] setOfCell) {
    this.plan = plan;
    this.engine = engine;
    this.setOfCell = setOfCell;
    nodes = plan.nodesOfVariables();
    rates = new StepRates(plan, engine, nodes.keySet());
    shifts = new double[setOfCell.length * Arena.rowWidth(plan.lanes.count)];
    moves = new double[shifts.length];
    Set<Column> given = new LinkedHashSet<>();
    for (Group group : plan.groups) {
      for (Member member : group.members) {
        given.addAll(member.inputs());
      }
    }
    inputs = given.toArray(new Column[0]);
    states =
        nodes.keySet().stream().filter(column -> !given.contains(column)).toArray(Column[]::new);
    ofStates = new Engine.Motion(states, rates.offsets, rates.rates, moves, false);
    ofInputs = new Engine.Motion(inputs, rates.offsets, rates.rates, shifts, true);
  }

  /** Starts from rows that hold S. */
  void restart() {
    rates.nextStep(inputs);
    rates.nextStep(states);
    rates.forgetChanges();
    Arrays.fill(shifts, 0);
    shiftInputs();
  }

  /** R += x' δ, and τ += δ. */
  void move() {
    rates.update(states);
    engine.addMotion(ofStates);
    for (int i = 0; i < shifts.length; i++) {
      shifts[i] += moves[i];
      moves[i] = 0;
    }
    shiftInputs();
  }

  /** An input has no sensitivity of its own, so its row is its rate times τ. */
  void shiftInputs() {
    if (plan.lanes.count > 0 && inputs.length > 0) {
      rates.update(inputs);
      engine.addMotion(ofInputs);
    }
  }

  @Override
  public double value(Column column, int at) {
    return engine.value(column, at);
  }

  double tangent(Column column, int at, int lane) {
    double motion = rates.rate(column, at) * shifts[setOf(column, at).at + lane];
    // Other cells' slides add zeros to this one's rows, which must not show even in a zero's sign.
    return engine.tangent(column, at, lane) - motion + 0.0;
  }

  @Override
  public void copyTangents(Column column, int at, double[] into, int first) {
    engine.copyTangents(column, at, into, first);
    if (column.kind == Column.Kind.STATE) {
      double rate = rates.rate(column, at);
      int shift = setOf(column, at).at;
      for (int lane = 0; lane < plan.lanes.count; lane++) {
        into[first + lane] = into[first + lane] - rate * shifts[shift + lane] + 0.0;
      }
    }
  }

  /** The values a step ago by the present rates. Only they are used, and not the tangents. */
  StateView stepBefore() {
    double dt = plan.settings.dt();
    return new StateView() {
      @Override
      public double value(Column column, int at) {
        return engine.value(column, at)
            - (column.kind == Column.Kind.STATE ? dt * rates.rate(column, at) : 0);
      }

      @Override
      public void copyTangents(Column column, int at, double[] into, int first) {
        ShiftedRows.this.copyTangents(column, at, into, first);
      }
    };
  }

  /** A membrane group's voltages are a slice of all of them. */
  private SlidingSet setOf(Column column, int at) {
    int node =
        column.id == plan.voltage.id
            ? column.offset + at
            : Objects.requireNonNull(nodes.get(column))[at];
    return setOfCell[plan.cells[node]];
  }
}

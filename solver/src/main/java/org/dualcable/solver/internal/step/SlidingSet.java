package org.dualcable.solver.internal.step;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Inventory;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Switches;

/** Cells that gap junctions join, whose grids of fixed steps slide as one. */
final class SlidingSet {
  /** mV/ms: the speed that starts a slide, and ε of {@link SlidingGrid}. */
  private static final double FAST = 0.5;

  final List<Inventory.Item> states = new ArrayList<>();
  final List<Inventory.Item> inputs = new ArrayList<>();
  final List<Switches.Switch> switches = new ArrayList<>();
  int[] nodes = {};

  /** τ, by lane. */
  final double[] shift;

  /** The steps that its slide has left. */
  long remaining;

  /** The steps for which τ must stay as it is, since an arriving spike has bent the rates. */
  int frozen;

  final List<Integer> cells = new ArrayList<>();
  private double[] switchTimes = {};

  private final Engine<?> engine;
  private final StepRates rates;
  private final Column voltage;
  private final double[] move;
  private final double[] row;

  SlidingSet(Plan plan, Engine<?> engine, StepRates rates) {
    this.engine = engine;
    this.rates = rates;
    voltage = plan.voltage;
    shift = new double[plan.lanes.count];
    move = new double[shift.length];
    row = new double[shift.length];
  }

  void findSwitchTimes(NamedValues values) {
    switchTimes =
        switches.stream()
            .mapToDouble(one -> one.time().value(name -> values.named(name).at(one.node())))
            .sorted()
            .toArray();
  }

  /** Whether one of its inputs jumps between two times. */
  boolean switchesWithin(double from, double to) {
    int found = Arrays.binarySearch(switchTimes, from);
    found = found < 0 ? ~found : found;
    return found < switchTimes.length && switchTimes[found] <= to;
  }

  boolean isShifted() {
    for (double tangent : shift) {
      if (tangent != 0) {
        return true;
      }
    }
    return false;
  }

  /** An input has no sensitivity of its own, so its row is its rate times τ. */
  void shiftInputs() {
    for (int i = 0; move.length > 0 && i < inputs.size(); i++) {
      Inventory.Item input = inputs.get(i);
      engine.copyTangents(input.column(), input.row(), row, 0);
      engine.addTangents(input.column(), input.row(), -1, row);
      engine.addTangents(
          input.column(), input.row(), rates.rate(input.column(), input.row()), shift);
    }
  }

  boolean isFast() {
    for (int i = 0; i < nodes.length; i++) {
      if (Math.abs(rates.rate(voltage, nodes[i])) > FAST) {
        return true;
      }
    }
    return false;
  }

  /** Moves τ by δ. */
  void follow() {
    Arrays.fill(move, 0);
    double speed = FAST * FAST;
    for (int node : nodes) {
      double rate = rates.rate(voltage, node);
      engine.copyTangents(voltage, node, row, 0);
      speed += rate * rate;
      for (int lane = 0; lane < move.length; lane++) {
        move[lane] -= rate * row[lane];
      }
    }
    for (int lane = 0; lane < move.length; lane++) {
      move[lane] /= speed;
    }
    slide();
  }

  /** Sets τ to one number in every lane. */
  void moveTo(double tangent) {
    Arrays.setAll(move, lane -> tangent - shift[lane]);
    slide();
  }

  private void slide() {
    for (int i = 0; i < states.size(); i++) {
      Inventory.Item state = states.get(i);
      engine.addTangents(
          state.column(), state.row(), rates.rate(state.column(), state.row()), move);
    }
    for (int lane = 0; lane < move.length; lane++) {
      shift[lane] += move[lane];
    }
    shiftInputs();
  }
}

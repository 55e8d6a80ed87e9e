package org.dualcable.solver.internal.step;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.dualcable.ad.internal.kernel.Arena;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.CoupledCells;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Switches;

/** Cells that gap junctions join, whose grids of fixed steps slide as one. */
final class SlidingSet {
  /** mV/ms: the speed that starts a slide, and ε of {@link SlidingGrid}. */
  private static final double FAST = 0.5;

  /** eFEL's rate for the onset of a spike, mV/ms. */
  private static final double UPSTROKE = 10;

  private final List<Switches.Switch> switches = new ArrayList<>();
  final int[] cells;
  final int[] nodes;

  /** Where its lanes begin in the grid's arrays. */
  final int at;

  /** The steps that its slide has left. */
  long remaining;

  /** The steps that must pass before its rates are known, and τ may move. */
  int waiting;

  private double[] switchTimes = {};

  private SlidingSet(int[] cells, int[] nodes, int at) {
    this.cells = cells;
    this.nodes = nodes;
    this.at = at;
  }

  /** A set for each cell; those of gap-coupled cells are the same object. */
  static SlidingSet[] byCell(Plan plan) {
    int[] leaders = CoupledCells.of(plan).leaders();
    Map<Integer, List<Integer>> cells = new TreeMap<>();
    Map<Integer, List<Integer>> nodes = new HashMap<>();
    for (int cell = 0; cell < leaders.length; cell++) {
      cells.computeIfAbsent(leaders[cell], unused -> new ArrayList<>()).add(cell);
    }
    for (int node = 0; node < plan.cells.length; node++) {
      nodes.computeIfAbsent(leaders[plan.cells[node]], unused -> new ArrayList<>()).add(node);
    }
    SlidingSet[] sets = new SlidingSet[leaders.length];
    int width = Arena.rowWidth(plan.lanes.count);
    cells.forEach(
        (leader, own) -> {
          List<Integer> ownNodes = nodes.getOrDefault(leader, List.of());
          SlidingSet set = new SlidingSet(ints(own), ints(ownNodes), leader * width);
          own.forEach(cell -> sets[cell] = set);
        });
    for (Switches.Switch one : Switches.of(plan)) {
      // A waveform's jumps are in its input's own rate.
      if (!one.isSampled()) {
        sets[plan.cells[one.node()]].switches.add(one);
      }
    }
    return sets;
  }

  private static int[] ints(List<Integer> numbers) {
    return numbers.stream().mapToInt(number -> number).toArray();
  }

  void findSwitchTimes(NamedValues values) {
    switchTimes =
        switches.stream()
            .mapToDouble(one -> one.time().value(name -> values.named(name).at(one.node())))
            .sorted()
            .toArray();
  }

  /** Whether one of its inputs jumps between these times. */
  boolean switchesWithin(double from, double to) {
    int found = Arrays.binarySearch(switchTimes, from);
    found = found < 0 ? ~found : found;
    return found < switchTimes.length && switchTimes[found] <= to;
  }

  /** {@code rates} are those of all voltages, by node. */
  boolean isFast(double[] rates) {
    for (int node : nodes) {
      if (Math.abs(rates[node]) > FAST) {
        return true;
      }
    }
    return false;
  }

  /** Whether a voltage is fast and still speeding up, as in a spike and not after an arrival. */
  boolean isRunningAway(Column voltage, StepRates rates) {
    for (int node : nodes) {
      double rate = rates.rate(voltage, node);
      if (Math.abs(rate) > UPSTROKE && rate * rates.bend(node) > 0) {
        return true;
      }
    }
    return false;
  }

  /** Writes its δ, for which {@code row} is room to read a voltage's tangents. */
  void follow(Engine<?> engine, Column voltage, StepRates known, double[] row, double[] moves) {
    double[] rates = known.rates;
    double ofRates = 0;
    double ofBends = 0;
    for (int node : nodes) {
      double bend = known.bend(node);
      ofRates += rates[node] * rates[node];
      ofBends += bend * bend;
    }
    // A rate is no surer than its change in a step. At a spike's peak, δ would else be huge.
    double speed = Math.max(ofRates, ofBends) + FAST * FAST;
    for (int node : nodes) {
      double weight = -rates[node] / speed;
      engine.copyTangents(voltage, node, row, 0);
      for (int lane = 0; lane < row.length; lane++) {
        moves[at + lane] += weight * row[lane];
      }
    }
  }
}

package org.dualcable.solver.internal.step;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Switches;

/** Cells that gap junctions join, whose grids of fixed steps slide as one. */
final class SlidingSet {
  /** mV/ms: the speed that starts a slide, and ε of {@link SlidingGrid}. */
  private static final double FAST = 0.5;

  final List<Switches.Switch> switches = new ArrayList<>();
  final int[] cells;
  final int[] nodes;

  /** Where its lanes begin in the grid's arrays. */
  final int at;

  /** The steps that its slide has left. */
  long remaining;

  /** The steps for which τ must stay as it is, since an arriving spike has bent the rates. */
  int frozen;

  private double[] switchTimes = {};

  SlidingSet(int[] cells, int[] nodes, int at) {
    this.cells = cells;
    this.nodes = nodes;
    this.at = at;
  }

  void findSwitchTimes(NamedValues values) {
    switchTimes =
        switches.stream()
            .mapToDouble(one -> one.time().value(name -> values.named(name).at(one.node())))
            .sorted()
            .toArray();
  }

  /** The first time from this on at which one of its inputs jumps. */
  double nextSwitch(double from) {
    int found = Arrays.binarySearch(switchTimes, from);
    found = found < 0 ? ~found : found;
    return found < switchTimes.length ? switchTimes[found] : Double.POSITIVE_INFINITY;
  }

  /** {@code rates} are those of all voltages, by node. */
  boolean isFast(double[] rates) {
    return isFasterThan(FAST, rates);
  }

  boolean isFasterThan(double speed, double[] rates) {
    for (int node : nodes) {
      if (Math.abs(rates[node]) > speed) {
        return true;
      }
    }
    return false;
  }

  /** Writes its δ, for which {@code row} is room to read a voltage's tangents. */
  void follow(Engine<?> engine, Column voltage, double[] rates, double[] row, double[] moves) {
    double speed = FAST * FAST;
    for (int node : nodes) {
      speed += rates[node] * rates[node];
    }
    for (int node : nodes) {
      double weight = -rates[node] / speed;
      engine.copyTangents(voltage, node, row, 0);
      for (int lane = 0; lane < row.length; lane++) {
        moves[at + lane] += weight * row[lane];
      }
    }
  }
}

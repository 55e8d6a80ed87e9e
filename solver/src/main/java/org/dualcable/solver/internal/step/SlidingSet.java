package org.dualcable.solver.internal.step;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dualcable.solver.internal.plan.Inventory;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Switches;

/** Cells that gap junctions join, whose grids of fixed steps slide as one. */
final class SlidingSet {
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

  /** A clamped cell has no phase of its own, and its gates do not follow its voltage's jumps. */
  boolean isClamped;

  private double[] switchTimes = {};

  SlidingSet(int lanes) {
    shift = new double[lanes];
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
}

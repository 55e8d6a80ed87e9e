package org.dualcable.solver.internal.compiled;

import java.util.stream.IntStream;
import org.dualcable.ad.internal.kernel.Input;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Plan;

/** Adds what parameters do to the axial currents directly, through ra, lengths and diameters. */
final class AxialSeeds {
  private static final int FIELDS = 5;

  /** Addresses: the conductance's tangent, two voltages, and the two lanes that it enters. */
  private final int[] entries;

  AxialSeeds(Plan plan, Layout memory, int voltages, int rows) {
    IntStream.Builder all = IntStream.builder();
    for (int node = 0; memory.width > 0 && node < plan.parents.length; node++) {
      int parent = plan.parents[node];
      int slot = 0;
      for (String name : plan.axial.quantities.get(node).names()) {
        int lane = NamedValues.lane(plan, name, node);
        if (lane >= 0) {
          Input.Seed seed = memory.seeds(plan.axial).get(slot++);
          all.add(seed.weights() + node).add(voltages + node).add(voltages + parent);
          all.add(rows + node * memory.width + lane).add(rows + parent * memory.width + lane);
        }
      }
    }
    entries = all.build().toArray();
  }

  void add(double[] m) {
    for (int i = 0; i < entries.length; i += FIELDS) {
      double inflow = m[entries[i]] * (m[entries[i + 2]] - m[entries[i + 1]]);
      m[entries[i + 3]] += inflow;
      m[entries[i + 4]] -= inflow;
    }
  }
}

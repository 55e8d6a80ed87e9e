package org.dualcable.solver.internal.compiled;

import org.dualcable.ad.internal.kernel.RowSweep;
import org.dualcable.solver.internal.plan.Plan;

/** Copies the voltages of some nodes into a column. */
public final class Gathering {
  private final int source;
  private final int target;
  private final int[] nodes;
  private final RowSweep rows;

  public Gathering(Plan.Gather gather, Plan plan, Layout layout) {
    source = layout.values(plan.voltage);
    target = layout.values(gather.target());
    nodes = gather.nodes();
    rows = new RowSweep(RowSweep.Form.COPY, layout.width);
    for (int i = 0; gather.withTangents() && layout.width > 0 && i < nodes.length; i++) {
      int from = layout.rows(plan.voltage) + nodes[i] * layout.width;
      rows.add(layout.rows(gather.target()) + i * layout.width, from, 0, 0);
    }
  }

  /** Copies values and tangents. */
  public void run(double[] m) {
    runValues(m, 0);
    rows.run(m);
  }

  /** Copies the values alone, or the numbers that lie so far from them. */
  public void runValues(double[] m, int offset) {
    ArrayStore.gather(m, source + offset, nodes, target + offset);
  }
}

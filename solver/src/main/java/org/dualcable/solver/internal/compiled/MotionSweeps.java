package org.dualcable.solver.internal.compiled;

import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import org.dualcable.ad.internal.kernel.RowSweep;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.CoupledCells;
import org.dualcable.solver.internal.plan.Plan;

/** The compiled form of {@link Engine#addMotion}, for a grid that slides. */
final class MotionSweeps {
  private final Map<Column, RowSweep> sweeps = new IdentityHashMap<>();

  /** Addresses: the cells' shifts, one column's rates, and the share of a row that is kept. */
  private final int shifts;

  private final int rates;
  private final int kept;

  MotionSweeps(Plan plan, Layout layout) {
    int[] leaders = CoupledCells.of(plan).leaders();
    Map<Column, int[]> nodes = plan.nodesOfVariables();
    shifts = layout.allocateRows(leaders.length);
    rates = layout.arena.allocate(nodes.keySet().stream().mapToInt(c -> c.size).max().orElse(0));
    kept = layout.arena.allocate(1);
    nodes.forEach(
        (column, at) -> {
          RowSweep sweep = new RowSweep(RowSweep.Form.SCALE_AND_ADD, layout.width);
          for (int row = 0; row < at.length; row++) {
            int shift = shifts + leaders[plan.cells[at[row]]] * layout.width;
            sweep.add(layout.rows(column) + row * layout.width, shift, rates + row, kept);
          }
          sweeps.put(column, sweep);
        });
  }

  void run(double[] m, Engine.Motion motion) {
    System.arraycopy(motion.shifts(), 0, m, shifts, motion.shifts().length);
    m[kept] = motion.replaces() ? 0 : 1;
    for (Column column : motion.columns()) {
      System.arraycopy(motion.rates(), motion.offsets()[column.id], m, rates, column.size);
      Objects.requireNonNull(sweeps.get(column)).run(m);
    }
  }
}

package org.dualcable.solver.internal.plan;

import java.util.stream.IntStream;

/**
 * The sets of cells that gap junctions join. A jump in one cell is felt at once by its whole set.
 */
public final class CoupledCells {
  private final int[] leaders;

  /** Each of so many cells on its own. */
  public CoupledCells(int cells) {
    leaders = IntStream.range(0, cells).toArray();
  }

  /** The plan's cells, as its gap junctions join them. */
  public static CoupledCells of(Plan plan) {
    CoupledCells sets = new CoupledCells(plan.assembly.sites.size());
    for (Group group : plan.groups) {
      for (int i = 0; i < group.peers.length; i++) {
        sets.join(plan.sites.get(group.nodes[i]).cell, plan.sites.get(group.peers[i]).cell);
      }
    }
    return sets;
  }

  public void join(int cell, int other) {
    leaders[leader(cell)] = leader(other);
  }

  /** The cell that stands for a cell's set. */
  public int leader(int cell) {
    while (leaders[cell] != cell) {
      leaders[cell] = leaders[leaders[cell]];
      cell = leaders[cell];
    }
    return cell;
  }

  /** Each cell's leader. */
  public int[] leaders() {
    return IntStream.range(0, leaders.length).map(this::leader).toArray();
  }
}

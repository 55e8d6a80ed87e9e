package org.dualcable.solver.internal.compiled;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.ad.internal.kernel.RowSweep;
import org.dualcable.solver.internal.plan.Elimination;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Plan;

/**
 * The linear system of a step's voltages. Each group writes its terms; this sums them by node, adds
 * the axial conductances, and solves for the values and then, with the same factors, the tangents.
 */
public final class CableSystem {
  /**
   * Where a group's terms go, by instance. All but the group are addresses.
   *
   * @param rows the right-hand sides of the tangents
   */
  public record Terms(Group group, int diagonal, int right, int peerSlope, int rows) {}

  /** By group. */
  public final List<Terms> terms = new ArrayList<>();

  /** The address of the solved voltages. */
  public final int solved;

  /** The address of the number 1. */
  public final int one;

  private final int nodes;
  private final Terms[] points;
  private final TreeSolver values;

  /** The same as {@link #values}, unless tangents must not cross gap junctions. */
  private final TreeSolver tangents;

  private final AxialSeeds axialSeeds;
  private final RowSweep scatter;

  /** A system whose tangents are solved in place in {@code solvedRows}. */
  public CableSystem(Plan plan, Layout layout, int solvedRows) {
    nodes = plan.sites.size();
    one = layout.arena.allocate(1);
    scatter = new RowSweep(RowSweep.Form.ADD, layout.width);
    List<Terms> apart = new ArrayList<>();
    for (Group group : plan.groups) {
      if (!group.isMembrane) {
        int size = group.count;
        int at = layout.arena.allocate(3L * size);
        int rows = layout.allocateRows(size);
        apart.add(new Terms(group, at, at + size, at + 2 * size, rows));
        for (int i = 0; layout.width > 0 && i < size; i++) {
          scatter.add(
              solvedRows + group.nodes[i] * layout.width, rows + i * layout.width, one, one);
        }
      }
    }
    points = apart.toArray(new Terms[0]);
    values = new TreeSolver(plan, plan.elimination, layout, apart);
    solved = values.right;
    tangents =
        plan.hidesPeerTangents()
            ? new TreeSolver(plan, new Elimination(plan.parents, List.of()), layout, List.of())
            : values;
    for (Group group : plan.groups) {
      if (group.isMembrane) {
        int first = group.nodes[0];
        terms.add(
            new Terms(
                group,
                values.diagonal + first,
                solved + first,
                -1,
                solvedRows + first * layout.width));
      }
    }
    terms.addAll(apart);
    tangents.planTangents(solvedRows, one);
    axialSeeds = new AxialSeeds(plan, layout, solved, solvedRows);
  }

  public void writeConstants(double[] m) {
    m[one] = 1;
  }

  /** Solves for the voltages, and says whether they are finite. */
  @SuppressWarnings("ReferenceEquality")
  public boolean solve(double[] m) {
    for (Terms part : points) {
      int[] at = part.group.nodes;
      for (int i = 0; i < at.length; i++) {
        m[values.diagonal + at[i]] += m[part.diagonal + i];
        m[solved + at[i]] += m[part.right + i];
      }
    }
    if (tangents != values) {
      System.arraycopy(m, values.diagonal, m, tangents.diagonal, nodes);
      tangents.solve(m);
    }
    return values.solve(m);
  }

  /** Solves for the tangents. Whether they are finite is judged by one cell a step, in turn. */
  public boolean solveTangents(double[] m, int step) {
    scatter.run(m);
    axialSeeds.add(m);
    return tangents.solveTangents(m, step);
  }
}

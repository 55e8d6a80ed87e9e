package org.dualcable.solver.internal.compiled;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.kernel.PairSweep;
import org.dualcable.ad.internal.kernel.PairSweep.Entry;
import org.dualcable.ad.internal.kernel.PairSweep.Store;
import org.dualcable.ad.internal.kernel.RowSweep;
import org.dualcable.solver.internal.plan.Elimination;
import org.dualcable.solver.internal.plan.Plan;

/** Solves the voltage equations in linear time, and reuses the factors for every tangent. */
final class TreeSolver {
  /** The diagonal without the axial conductances, so that pivots are sums and nothing cancels. */
  final int diagonal;

  /** The right-hand side, which becomes the solution. */
  final int right;

  private final int inverses;
  private final int shares;
  private final int[] branches;
  private final int[] parents;
  private final int[] roots;
  private final CoreSolver core;
  private final int width;
  private final int zero;
  private final PairSweep eliminate;
  private final PairSweep substitute;
  private final RowSweep down;
  private final RowSweep up;

  /** Rows through which every tangent of a cell passes. */
  private int[] watchedRows = {};

  TreeSolver(Plan plan, Elimination order, Layout memory, List<CableSystem.Terms> points) {
    int nodes = plan.parents.length;
    diagonal = memory.arena.allocate(nodes);
    right = memory.arena.allocate(nodes);
    inverses = memory.arena.allocate(nodes);
    shares = memory.arena.allocate(nodes);
    zero = memory.values(plan.columns.zero);
    branches = order.branches;
    parents = Arrays.stream(branches).map(node -> plan.parents[node]).toArray();
    roots = order.roots;
    core = new CoreSolver(plan, order, memory, points, diagonal, right);
    int size = memory.arena.size();
    eliminate = new PairSweep(elimination(memory.values(plan.axial)), branches, parents, size);
    substitute = new PairSweep(substitution(), reversed(branches), reversed(parents), size);
    width = memory.width;
    down = new RowSweep(RowSweep.Form.ADD, width);
    up = new RowSweep(RowSweep.Form.SCALE_AND_ADD, width);
  }

  /** Plans the tangent solve on the given rows; {@code one} is the address of the number 1. */
  void planTangents(int rows, int one) {
    for (int i = 0; width > 0 && i < branches.length; i++) {
      down.add(rows + parents[i] * width, rows + branches[i] * width, shares + branches[i], one);
    }
    core.planTangents(down, up, rows, width, zero, one);
    for (int root : roots) {
      up.add(rows + root * width, rows + root * width, zero, inverses + root);
    }
    for (int i = branches.length - 1; width > 0 && i >= 0; i--) {
      int node = branches[i];
      up.add(rows + node * width, rows + parents[i] * width, shares + node, inverses + node);
    }
    watchedRows =
        Arrays.stream(roots.length > 0 ? roots : core.nodes)
            .map(node -> rows + node * width)
            .toArray();
  }

  /** Factors and solves, and says whether the solution is finite. */
  boolean solve(double[] m) {
    eliminate.run(m);
    // Whatever is not finite in a tree reaches its root.
    double check = core.solve(m);
    for (int root : roots) {
      double inverse = 1 / m[diagonal + root];
      m[inverses + root] = inverse;
      m[right + root] *= inverse;
      check += m[right + root];
    }
    substitute.run(m);
    return Double.isFinite(check);
  }

  private List<Store> elimination(int axial) {
    Expr own = read(diagonal, false);
    Expr conductance = read(axial, false);
    Expr inverse = own.add(conductance).divInto(1);
    Expr share = conductance.mul(inverse);
    return List.of(
        new Store(
            new Entry(diagonal, true),
            Expr.of(Op.FMA, conductance.mul(own), inverse, read(diagonal, true))),
        new Store(
            new Entry(right, true), Expr.of(Op.FMA, share, read(right, false), read(right, true))),
        new Store(new Entry(inverses, false), inverse),
        new Store(new Entry(shares, false), share));
  }

  private List<Store> substitution() {
    Expr own = read(right, false).mul(read(inverses, false));
    return List.of(
        new Store(
            new Entry(right, false), Expr.of(Op.FMA, read(shares, false), read(right, true), own)));
  }

  private static Expr read(int column, boolean ofParent) {
    return Expr.variable(new Entry(column, ofParent));
  }

  private static int[] reversed(int[] order) {
    return IntStream.range(0, order.length).map(i -> order[order.length - 1 - i]).toArray();
  }

  /** Solves for the tangents. Whether they are finite is judged by one cell a step, in turn. */
  boolean solveTangents(double[] m, int step) {
    down.run(m);
    up.run(m);
    int row = watchedRows.length == 1 ? watchedRows[0] : watchedRows[step % watchedRows.length];
    double check = 0;
    for (int lane = 0; lane < width; lane++) {
      check += m[row + lane];
    }
    return Double.isFinite(check);
  }
}

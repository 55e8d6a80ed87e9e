package org.dualcable.solver.internal.objects;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.internal.SparseSystem;
import org.dualcable.solver.internal.engine.NumberType;
import org.dualcable.solver.internal.formulas.Formulas;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Plan;

/**
 * One step's voltage equations, solved on number objects. It differentiates the elimination itself,
 * where the compiled engine differentiates the equations, so each checks the other.
 */
final class ObjectSystem<T extends Real<T>> {
  private record Coupling<T>(int node, int peer, T slope) {}

  private final Plan plan;
  private final List<T> axial;
  private final NumberType<T> numbers;

  /** Without the axial conductances, so that pivots are sums and nothing cancels. */
  private final List<T> diagonal;

  private final List<T> right;
  private final List<Coupling<T>> couplings = new ArrayList<>();

  ObjectSystem(Plan plan, List<T> axial, NumberType<T> numbers) {
    this.plan = plan;
    this.axial = axial;
    this.numbers = numbers;
    diagonal = new ArrayList<>(Collections.nCopies(axial.size(), numbers.zero));
    right = new ArrayList<>(diagonal);
  }

  void add(Group group, int row, Formulas.Linear<T> linear, T voltage, T peerVoltage) {
    int node = group.nodes[row];
    accumulate(diagonal, node, linear.diagonal());
    accumulate(right, node, linear.entering(voltage, peerVoltage));
    if (group.isJunction()) {
      couplings.add(new Coupling<>(node, group.peers[row], linear.peerSlope()));
    }
  }

  List<T> solve() {
    List<T> solved = solve(new ArrayList<>(diagonal), new ArrayList<>(right), couplings);
    if (!plan.hidesPeerTangents()) {
      return solved;
    }
    for (Coupling<T> coupling : couplings) {
      accumulate(
          right, coupling.node, coupling.slope.mul(numbers.given(solved.get(coupling.peer))).neg());
    }
    return solve(diagonal, right, List.of());
  }

  private List<T> solve(List<T> pivots, List<T> x, List<Coupling<T>> junctions) {
    int[] branches = plan.elimination.branches;
    for (int node : branches) {
      T inverse = pivots.get(node).add(axial.get(node)).divInto(1);
      T share = axial.get(node).mul(inverse);
      accumulate(pivots, plan.parents[node], share.mul(pivots.get(node)));
      accumulate(x, plan.parents[node], share.mul(x.get(node)));
      x.set(node, x.get(node).mul(inverse));
      pivots.set(node, share);
    }
    for (int root : plan.elimination.roots) {
      x.set(root, x.get(root).div(pivots.get(root)));
    }
    solveCore(pivots, x, junctions);
    for (int i = branches.length - 1; i >= 0; i--) {
      accumulate(x, branches[i], pivots.get(branches[i]).mul(x.get(plan.parents[branches[i]])));
    }
    return x;
  }

  private void solveCore(List<T> pivots, List<T> x, List<Coupling<T>> junctions) {
    int[] core = plan.elimination.core;
    Map<Integer, Integer> turns = new HashMap<>();
    List<SortedMap<Integer, T>> rows = new ArrayList<>();
    List<T> unknowns = new ArrayList<>();
    for (int node : core) {
      rows.add(new TreeMap<>(Map.of(turns.size(), pivots.get(node))));
      unknowns.add(x.get(node));
      turns.put(node, turns.size());
    }
    List<Coupling<T>> entries = new ArrayList<>(junctions);
    for (int node : core) {
      int parent = plan.parents[node];
      if (parent >= 0) {
        entries.add(new Coupling<>(node, node, axial.get(node)));
        entries.add(new Coupling<>(parent, parent, axial.get(node)));
        entries.add(new Coupling<>(node, parent, axial.get(node).neg()));
        entries.add(new Coupling<>(parent, node, axial.get(node).neg()));
      }
    }
    for (Coupling<T> entry : entries) {
      rows.get(Objects.requireNonNull(turns.get(entry.node)))
          .merge(Objects.requireNonNull(turns.get(entry.peer)), entry.slope, T::add);
    }
    SparseSystem.solveInPlace(rows, unknowns);
    for (int turn = 0; turn < core.length; turn++) {
      x.set(core[turn], unknowns.get(turn));
    }
  }

  private static <T extends Real<T>> void accumulate(List<T> sums, int node, T term) {
    sums.set(node, sums.get(node).add(term));
  }
}

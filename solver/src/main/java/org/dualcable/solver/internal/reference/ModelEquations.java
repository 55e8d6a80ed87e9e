package org.dualcable.solver.internal.reference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.dualcable.ad.Plain;
import org.dualcable.ad.Taylor;
import org.dualcable.solver.internal.formulas.ContinuousForm;
import org.dualcable.solver.internal.formulas.InitialStates;
import org.dualcable.solver.internal.formulas.Patch;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Plan;
import org.ejml.data.DMatrixRMaj;

/**
 * A whole model as M x' = f(x, t, p), where M is diagonal with ones and zeros.
 *
 * <pre>
 * s' = rate(s, v, t)                                 for each state
 * v' = (Σ g (v_neighbour - v) - I(s, v, t)) / C      mV/ms, from µS, nA and nF
 * 0  =  Σ g (v_neighbour - v) - I(s, v, t)           at a branch point, which has no membrane
 * </pre>
 *
 * <p>States come first in x, and then voltages from the leaves to the roots, so that elimination in
 * that order fills in little.
 */
final class ModelEquations {
  final Plan plan;
  final Structures numbers;
  final int size;
  final int parameters;
  final List<LocalEquations> locals = new ArrayList<>();

  /** M's diagonal. */
  final double[] mass;

  /** The nodes whose voltage a refractory time holds, as a count of holds. */
  final int[] held;

  private final int states;
  private final int[] voltages;
  private final Map<Group, Integer> firstOfGroup = new HashMap<>();

  /** By node, each with its derivatives: 1 / C, or 1 with no membrane, and g to the parent. */
  private final double[][] elastances;

  private final double[][] conductances;

  ModelEquations(Plan plan) {
    this.plan = plan;
    numbers = new Structures(plan.model, plan.lanes.parameters);
    parameters = numbers.parameters.size();
    int nodes = plan.sites.size();
    Map<Group, ContinuousForm> forms = new HashMap<>();
    plan.groups.forEach(group -> forms.put(group, new ContinuousForm(group)));
    states =
        plan.groups.stream()
            .mapToInt(g -> g.count * ownStates(g, Objects.requireNonNull(forms.get(g))).size())
            .sum();
    size = states + nodes;
    voltages = new int[nodes];
    List<Integer> deepestFirst =
        IntStream.range(0, nodes)
            .boxed()
            .sorted(Comparator.comparingInt(node -> -plan.sites.get(node).node.depth))
            .toList();
    for (int turn = 0; turn < nodes; turn++) {
      voltages[deepestFirst.get(turn)] = states + turn;
    }
    int next = 0;
    for (Group group : plan.groups) {
      ContinuousForm form = Objects.requireNonNull(forms.get(group));
      firstOfGroup.put(group, locals.size());
      for (int row = 0; row < group.count; row++) {
        LocalEquations local = new LocalEquations(group, row, form, numbers);
        local.addUnknown(group.voltage, voltages[group.nodes[row]]);
        if (group.isJunction()) {
          local.addUnknown(group.peerVoltage, voltages[group.peers[row]]);
        }
        for (Column state : ownStates(group, form)) {
          local.addUnknown(state, next++);
        }
        locals.add(local);
      }
    }
    mass = IntStream.range(0, size).mapToDouble(i -> 1).toArray();
    held = new int[nodes];
    elastances = new double[nodes][];
    conductances = new double[nodes][];
    for (int node = 0; node < nodes; node++) {
      LocalEquations membrane = membrane(node);
      Taylor area = numbers.of(membrane.fixed(membrane.group.area));
      Taylor capacitance =
          area.mul(numbers.of(membrane.fixed(membrane.group.cm))).mul(Patch.NANOFARADS);
      boolean isBare = capacitance.value() == 0;
      mass[voltages[node]] = isBare ? 0 : 1;
      elastances[node] = isBare ? numbers.blank(1, 0) : Structures.parts(capacitance.divInto(1));
      conductances[node] = numbers.evaluate(plan.axial.quantities.get(node));
    }
  }

  private static List<Column> ownStates(Group group, ContinuousForm form) {
    return group.members.stream()
        .flatMap(member -> member.states.stream())
        .filter(state -> !form.isAlgebraic(state))
        .toList();
  }

  LocalEquations local(Group group, int row) {
    return locals.get(Objects.requireNonNull(firstOfGroup.get(group)) + row);
  }

  LocalEquations membrane(int node) {
    Group group = Objects.requireNonNull(plan.sites.get(node).group);
    return local(group, node - group.nodes[0]);
  }

  /** The place in x of a node's voltage. */
  int voltage(int node) {
    return voltages[node];
  }

  boolean isVoltage(int unknown) {
    return unknown >= states;
  }

  /** [x | S] at the start. */
  DMatrixRMaj start() {
    DMatrixRMaj y = new DMatrixRMaj(size, 1 + parameters);
    for (LocalEquations local : locals) {
      var constants = local.constants(y.numCols);
      InitialStates.of(
              plan,
              local.group,
              column ->
                  // A gap junction's far side has started by now, since membranes come first.
                  local.unknown(column) >= states && !local.group.isMembrane
                      ? numbers.of(row(y, local.unknown(column)))
                      : constants.apply(column))
          .forEach((column, value) -> setRow(y, local.unknown(column), Structures.parts(value)));
    }
    return y;
  }

  static double[] row(DMatrixRMaj y, int row) {
    return Arrays.copyOfRange(y.data, row * y.numCols, (row + 1) * y.numCols);
  }

  /** Does nothing for the row -1. */
  static void setRow(DMatrixRMaj y, int row, double[] all) {
    if (row >= 0) {
      System.arraycopy(all, 0, y.data, row * y.numCols, y.numCols);
    }
  }

  static double[] values(DMatrixRMaj y) {
    return IntStream.range(0, y.numRows).mapToDouble(row -> y.get(row, 0)).toArray();
  }

  /** f alone. */
  double[] rates(double time, double[] x) {
    double[] f = new double[size];
    for (LocalEquations local : locals) {
      LocalEquations.Stated<Plain> stated = local.onValues(time, x);
      List<Plain> rates = ContinuousForm.rates(stated.members());
      for (int i = 0; i < rates.size(); i++) {
        f[local.unknown(local.form.differential.get(i))] = rates.get(i).value();
      }
      f[local.unknowns.get(0)] -= stated.patch().sum(stated.members()).value();
    }
    for (int node = 0; node < voltages.length; node++) {
      int parent = plan.parents[node];
      if (parent >= 0) {
        double flow = conductances[node][0] * (x[voltages[parent]] - x[voltages[node]]);
        f[voltages[node]] += flow;
        f[voltages[parent]] -= flow;
      }
    }
    for (int node = 0; node < voltages.length; node++) {
      f[voltages[node]] *= held[node] > 0 ? 0 : elastances[node][0];
    }
    return f;
  }

  /** f with its derivatives. */
  Linearisation linearise(double time, double[] x) {
    Linearisation at = new Linearisation(size, parameters);
    for (LocalEquations local : locals) {
      int count = local.unknowns.size();
      LocalEquations.Stated<Taylor> stated =
          local.onStructures(
              numbers.blank(time, count),
              position -> {
                double[] all = numbers.blank(x[local.unknowns.get(position)], count);
                all[1 + parameters + position] = 1;
                return all;
              });
      List<Taylor> rates = ContinuousForm.rates(stated.members());
      for (int i = 0; i < rates.size(); i++) {
        int row = local.unknown(local.form.differential.get(i));
        add(at, row, Structures.parts(rates.get(i)), local.unknowns);
      }
      Taylor entering = stated.patch().sum(stated.members()).neg();
      addCurrent(at, local.group.nodes[local.row], entering, local.unknowns);
    }
    for (int node = 0; node < voltages.length; node++) {
      int parent = plan.parents[node];
      if (parent >= 0) {
        List<Integer> ends = List.of(voltages[parent], voltages[node]);
        double[] drop = numbers.blank(x[ends.get(0)] - x[ends.get(1)], 2);
        drop[1 + parameters] = 1;
        drop[2 + parameters] = -1;
        Taylor flow = numbers.of(drop).mul(widened(conductances[node], 2));
        addCurrent(at, node, flow, ends);
        addCurrent(at, parent, flow.neg(), ends);
      }
    }
    return at;
  }

  private void addCurrent(Linearisation at, int node, Taylor entering, List<Integer> unknowns) {
    if (held[node] == 0) {
      Taylor rate = entering.mul(widened(elastances[node], unknowns.size()));
      add(at, voltages[node], Structures.parts(rate), unknowns);
    }
  }

  private void add(Linearisation at, int row, double[] term, List<Integer> unknowns) {
    for (int column = 0; column <= parameters; column++) {
      at.forcing.add(row, column, term[column]);
    }
    for (int i = 0; i < unknowns.size(); i++) {
      if (term[1 + parameters + i] != 0) {
        at.byState.addItem(row, unknowns.get(i), term[1 + parameters + i]);
      }
    }
  }

  private Taylor widened(double[] all, int further) {
    return numbers.of(Arrays.copyOf(all, all.length + further));
  }
}

package org.dualcable.solver.internal.compiled;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.kernel.Input;
import org.dualcable.ad.internal.kernel.Kernel;
import org.dualcable.solver.internal.formulas.Formulas;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Plan;
import org.jspecify.annotations.Nullable;

/**
 * The compiled step of the voltages.
 *
 * <p>The new voltages v' solve r(v', x) = 0, where x is all else that the step reads. They are
 * found first, in plain doubles. Their tangents then solve the same matrix, with the tangents of r
 * at fixed v' on the right. The matrix is thus factored once, and never differentiated.
 */
final class VoltageStep {
  /** Where a point group finds the solved voltages of its nodes and their peers. */
  private record Solved(Group group, int own, int peer) {}

  final CableSystem system;

  /** Every kernel, so that it can be prepared. */
  final List<Kernel> kernels = new ArrayList<>();

  private final Plan plan;
  private final Formulas formulas;
  private final Layout memory;
  private final StateStep states;
  private final int nodes;
  private final int voltages;
  private final int solvedRows;
  private final Kernel[] linearise;
  private final Kernel[] residuals;
  private final Solved[] points;
  private final @Nullable Kernel extrapolate;

  VoltageStep(Plan plan, Formulas formulas, Layout memory, StateStep states) {
    this.formulas = formulas;
    this.states = states;
    this.plan = plan;
    this.memory = memory;
    nodes = plan.sites.size();
    voltages = memory.values(plan.voltage);
    solvedRows =
        formulas.extrapolatesVoltage() ? memory.allocateRows(nodes) : memory.rows(plan.voltage);
    system = new CableSystem(plan, memory, solvedRows);
    linearise = new Kernel[plan.groups.size()];
    residuals = new Kernel[memory.width > 0 ? linearise.length : 0];
    List<Solved> gathered = new ArrayList<>();
    for (int i = 0; i < linearise.length; i++) {
      Group group = plan.groups.get(i);
      int at =
          group.isMembrane
              ? system.solved + group.nodes[0]
              : memory.arena.allocate(2L * group.count);
      Solved solved = new Solved(group, at, at + group.count);
      if (!group.isMembrane) {
        gathered.add(solved);
      }
      compile(i, system.terms.get(i), solved);
    }
    points = gathered.toArray(new Solved[0]);
    extrapolate = formulas.extrapolatesVoltage() ? compileExtrapolation() : null;
  }

  private void compile(int index, CableSystem.Terms part, Solved solved) {
    Group group = part.group();
    KernelRecorder first = new KernelRecorder(memory, group.count);
    Formulas.Linear<Expr> linear = formulas.linearise(group, first);
    Expr voltage = first.apply(group.voltage);
    Expr peerVoltage = first.apply(group.peerVoltage);
    first.builder.writeValue(part.diagonal(), linear.diagonal());
    first.builder.writeValue(part.right(), linear.entering(voltage, peerVoltage));
    if (group.isJunction()) {
      first.builder.writeValue(part.peerSlope(), linear.peerSlope());
    }
    // What currents store is written by the last kernel that reads the old values.
    linearise[index] = first.writing(memory.width > 0 ? Map.of() : linear.stored());
    kernels.add(linearise[index]);
    if (memory.width == 0) {
      return;
    }
    Expr drop = voltage.sub(Expr.variable(Input.varying(solved.own)));
    Expr peerDrop =
        group.isJunction() ? peerVoltage.sub(Expr.variable(Input.varying(solved.peer))) : Expr.ZERO;
    KernelRecorder second = new KernelRecorder(memory, group.count);
    second.builder.writeTangents(part.rows(), linear.entering(drop, peerDrop));
    residuals[index] = second.writing(linear.stored());
    kernels.add(residuals[index]);
  }

  private Kernel compileExtrapolation() {
    KernelRecorder recording = new KernelRecorder(memory, nodes);
    Expr middle = Expr.variable(Input.varying(system.solved, solvedRows));
    Kernel kernel =
        recording.writing(
            Map.of(plan.voltage, formulas.endVoltage(recording.apply(plan.voltage), middle)));
    kernels.add(kernel);
    return kernel;
  }

  /**
   * Returns false, with the voltages' values untouched, if the result is not finite. If the states'
   * tangents are {@code behind}, they are brought up to date in either case.
   */
  boolean run(double[] m, int step, boolean behind) {
    for (Kernel kernel : linearise) {
      kernel.run(m);
    }
    if (!system.solve(m)) {
      if (behind) {
        states.catchUp(m);
      }
      return false;
    }
    if (memory.width > 0 && !advanceTangents(m, step, behind)) {
      return false;
    }
    if (extrapolate == null) {
      System.arraycopy(m, system.solved, m, voltages, nodes);
    } else {
      extrapolate.run(m);
    }
    return true;
  }

  private boolean advanceTangents(double[] m, int step, boolean behind) {
    for (Solved part : points) {
      ArrayStore.gather(m, system.solved, part.group.nodes, part.own);
      ArrayStore.gather(m, system.solved, part.group.peers, part.peer);
    }
    for (int group = 0; group < residuals.length; group++) {
      Kernel lagging = behind ? states.lagging(group) : null;
      if (lagging == null) {
        residuals[group].run(m);
      } else {
        // Each pass starts with the rows that the last one left in the cache.
        residuals[group].runAfter(lagging, m, step % 2 == 0);
      }
    }
    return system.solveTangents(m, step);
  }
}

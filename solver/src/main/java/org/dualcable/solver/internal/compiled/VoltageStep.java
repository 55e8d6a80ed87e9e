package org.dualcable.solver.internal.compiled;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.kernel.Input;
import org.dualcable.ad.internal.kernel.Kernel;
import org.dualcable.ad.internal.kernel.RowSweep;
import org.dualcable.solver.internal.formulas.Formulas;
import org.dualcable.solver.internal.plan.Elimination;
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
  /** A point group's part of the equations, by instance. All but the group are addresses. */
  record Points(Group group, int diagonal, int right, int peerSlope, int solved, int peerSolved) {}

  /** Every kernel, so that it can be prepared. */
  final List<Kernel> kernels = new ArrayList<>();

  private final Plan plan;
  private final Formulas formulas;
  private final Layout memory;
  private final StateStep states;
  private final int nodes;
  private final int voltages;
  private final int solved;
  private final int solvedRows;
  private final Kernel[] linearise;
  private final Kernel[] residuals;
  private final Points[] points;
  private final TreeSolver values;

  /** The same as {@link #values}, unless tangents must not cross gap junctions. */
  private final TreeSolver tangents;

  private final AxialSeeds axialSeeds;
  private final RowSweep scatter;
  private final int one;
  private final @Nullable Kernel extrapolate;

  VoltageStep(Plan plan, Formulas formulas, Layout memory, StateStep states) {
    this.formulas = formulas;
    this.states = states;
    this.plan = plan;
    this.memory = memory;
    nodes = plan.sites.size();
    voltages = memory.values(plan.voltage);
    one = memory.arena.allocate(1);
    solvedRows =
        formulas.extrapolatesVoltage() ? memory.allocateRows(nodes) : memory.rows(plan.voltage);
    List<Points> all = new ArrayList<>();
    for (Group group : plan.groups) {
      if (!group.isMembrane) {
        int size = group.count;
        int at = memory.arena.allocate(5L * size);
        all.add(new Points(group, at, at + size, at + 2 * size, at + 3 * size, at + 4 * size));
      }
    }
    points = all.toArray(new Points[0]);
    values = new TreeSolver(plan, plan.elimination, memory, all);
    solved = values.right;
    tangents =
        plan.hidesPeerTangents()
            ? new TreeSolver(plan, new Elimination(plan.parents, List.of()), memory, List.of())
            : values;
    scatter = new RowSweep(RowSweep.Form.ADD, memory.width);
    linearise = new Kernel[plan.groups.size()];
    residuals = new Kernel[memory.width > 0 ? linearise.length : 0];
    int membranes = linearise.length - points.length;
    for (int i = 0; i < linearise.length; i++) {
      compile(i, i < membranes ? inPlace(plan.groups.get(i)) : points[i - membranes]);
    }
    tangents.planTangents(solvedRows, one);
    axialSeeds = new AxialSeeds(plan, memory, solved, solvedRows);
    extrapolate = formulas.extrapolatesVoltage() ? compileExtrapolation() : null;
  }

  private Points inPlace(Group group) {
    int first = group.nodes[0];
    return new Points(group, values.diagonal + first, solved + first, -1, solved + first, -1);
  }

  private void compile(int index, Points part) {
    Group group = part.group;
    KernelRecorder first = new KernelRecorder(memory, group.count);
    Formulas.Linear<Expr> linear = formulas.linearise(group, first);
    Expr voltage = first.apply(group.voltage);
    Expr peerVoltage = first.apply(group.peerVoltage);
    first.builder.writeValue(part.diagonal, linear.diagonal());
    first.builder.writeValue(part.right, linear.entering(voltage, peerVoltage));
    if (group.isJunction()) {
      first.builder.writeValue(part.peerSlope, linear.peerSlope());
    }
    // What currents store is written by the last kernel that reads the old values.
    linearise[index] = first.writing(memory.width > 0 ? Map.of() : linear.stored());
    kernels.add(linearise[index]);
    if (memory.width == 0) {
      return;
    }
    int rows =
        group.isMembrane
            ? solvedRows + group.nodes[0] * memory.width
            : memory.allocateRows(group.count);
    Expr drop = voltage.sub(Expr.variable(Input.varying(part.solved)));
    Expr peerDrop =
        group.isJunction()
            ? peerVoltage.sub(Expr.variable(Input.varying(part.peerSolved)))
            : Expr.ZERO;
    KernelRecorder second = new KernelRecorder(memory, group.count);
    second.builder.writeTangents(rows, linear.entering(drop, peerDrop));
    residuals[index] = second.writing(linear.stored());
    kernels.add(residuals[index]);
    for (int i = 0; !group.isMembrane && i < group.count; i++) {
      scatter.add(solvedRows + group.nodes[i] * memory.width, rows + i * memory.width, one, one);
    }
  }

  private Kernel compileExtrapolation() {
    KernelRecorder recording = new KernelRecorder(memory, nodes);
    Expr middle = Expr.variable(Input.varying(solved, solvedRows));
    Kernel kernel =
        recording.writing(
            Map.of(plan.voltage, formulas.endVoltage(recording.apply(plan.voltage), middle)));
    kernels.add(kernel);
    return kernel;
  }

  void writeConstants(double[] m) {
    m[one] = 1;
  }

  /**
   * Returns false, with the voltages' values untouched, if the result is not finite. If the states'
   * tangents are {@code behind}, they are brought up to date in either case.
   */
  @SuppressWarnings("ReferenceEquality")
  boolean run(double[] m, int step, boolean behind) {
    for (Kernel kernel : linearise) {
      kernel.run(m);
    }
    for (Points part : points) {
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
    if (!values.solve(m)) {
      if (behind) {
        states.catchUp(m);
      }
      return false;
    }
    if (memory.width > 0 && !advanceTangents(m, step, behind)) {
      return false;
    }
    if (extrapolate == null) {
      System.arraycopy(m, solved, m, voltages, nodes);
    } else {
      extrapolate.run(m);
    }
    return true;
  }

  private boolean advanceTangents(double[] m, int step, boolean behind) {
    for (Points part : points) {
      CompiledEngine.gather(m, solved, part.group.nodes, part.solved);
      CompiledEngine.gather(m, solved, part.group.peers, part.peerSolved);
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
    scatter.run(m);
    axialSeeds.add(m);
    return tangents.solveTangents(m, step);
  }
}

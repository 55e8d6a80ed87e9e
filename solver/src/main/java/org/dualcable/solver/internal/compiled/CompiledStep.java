package org.dualcable.solver.internal.compiled;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.ad.internal.kernel.Kernel;
import org.dualcable.solver.internal.formulas.Formulas;
import org.dualcable.solver.internal.formulas.InitialStates;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Plan;
import org.jspecify.annotations.Nullable;

/** A plan's compiled code. It holds no numbers, so copies of a simulation share it. */
final class CompiledStep {
  final Plan plan;
  final Layout memory;
  final StateStep stateStep;
  final VoltageStep voltageStep;

  /** By group. */
  final Kernel[] initialise;

  final Gathering[] gathers;
  final Gathering previous;
  final Column[] states;

  /** If the grid slides under sensitivities. */
  final @Nullable MotionSweeps motion;

  /** The ranges of tangents that fade. */
  final int[] forgotten;

  /** The kernels of a step. */
  final Kernel[] stepping;

  CompiledStep(Plan plan, Formulas formulas) {
    this.plan = plan;
    memory = new Layout(plan, false);
    initialise = new Kernel[plan.groups.size()];

    for (int i = 0; i < initialise.length; i++) {
      Group group = plan.groups.get(i);
      KernelRecorder start = new KernelRecorder(memory, group.count);
      initialise[i] = start.writing(InitialStates.of(plan, group, start));
    }
    stateStep = new StateStep(plan, formulas, memory);
    voltageStep = new VoltageStep(plan, formulas, memory, stateStep);
    List<Kernel> kernels = new ArrayList<>(List.of(stateStep.kernels));
    kernels.addAll(voltageStep.kernels);
    stepping = kernels.toArray(new Kernel[0]);
    gathers =
        plan.gathers.stream()
            .map(gather -> new Gathering(gather, plan, memory))
            .toArray(Gathering[]::new);
    motion =
        plan.settings.slidingGrid() && memory.width > 0 ? new MotionSweeps(plan, memory) : null;
    forgotten = memory.rowRanges(plan.forgetting.columns);
    previous = new Gathering(plan.wiring.previous, plan, memory);
    states =
        plan.columns.all.stream()
            .filter(column -> column.kind == Column.Kind.STATE)
            .toArray(Column[]::new);
  }
}

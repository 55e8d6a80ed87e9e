package org.dualcable.solver.internal.compiled;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.dualcable.ad.internal.kernel.Kernel;
import org.dualcable.ad.internal.kernel.KernelBuilder;
import org.dualcable.solver.internal.formulas.Formulas;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Plan;
import org.jspecify.annotations.Nullable;

/**
 * The compiled step of the states.
 *
 * <p>Where a group's tangents outgrow the caches, they lag: only the values are advanced here. The
 * next voltage step reads the same rows, and brings each up to date as it passes.
 */
final class StateStep {
  /** Doubles of tangents in a group, below which a second pass over them is cheap. */
  private static final int SMALLEST_LAGGING = 16_384;

  /** What runs in the states' own turn. */
  final Kernel[] kernels;

  /** By group, the kernel of its tangents if they lag. */
  private final @Nullable Kernel[] lagging;

  private final BitSet laggingColumns = new BitSet();

  StateStep(Plan plan, Formulas formulas, Layout memory) {
    lagging = new Kernel[plan.groups.size()];
    List<Kernel> all = new ArrayList<>();
    for (int i = 0; i < lagging.length; i++) {
      Group group = plan.groups.get(i);
      List<Column> states = group.members.stream().flatMap(each -> each.states.stream()).toList();
      if (states.isEmpty()) {
        continue;
      }
      KernelRecorder step = new KernelRecorder(memory, group.count);
      step.write(formulas.advance(group, step));
      // Spikes and forgetting would call for the tangents at almost every step.
      if (group.isMembrane
          && plan.forgetting.columns.isEmpty()
          && (long) states.size() * group.count * memory.width >= SMALLEST_LAGGING) {
        KernelBuilder.Halves halves = step.builder.buildHalves();
        all.add(halves.values());
        lagging[i] = halves.tangents();
        states.forEach(column -> laggingColumns.set(column.id));
      } else {
        all.add(step.builder.build());
      }
    }
    kernels = all.toArray(new Kernel[0]);
  }

  /** The kernel that brings a group's tangents up to date, if they lag. */
  @Nullable Kernel lagging(int group) {
    return lagging[group];
  }

  boolean hasLag() {
    return !laggingColumns.isEmpty();
  }

  boolean lags(Column column) {
    return laggingColumns.get(column.id);
  }

  /** Advances all values, and the tangents that do not lag. */
  void run(double[] m) {
    for (Kernel kernel : kernels) {
      kernel.runBackwards(m);
    }
  }

  /** Advances the tangents that lag, for when they are needed before the next voltage step. */
  void catchUp(double[] m) {
    for (Kernel kernel : lagging) {
      if (kernel != null) {
        kernel.run(m);
      }
    }
  }
}

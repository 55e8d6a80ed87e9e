package org.dualcable.solver.internal.adaptive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.dualcable.ad.Real;
import org.dualcable.solver.internal.compiled.GroupFormula;
import org.dualcable.solver.internal.compiled.GroupRoutine;
import org.dualcable.solver.internal.compiled.Layout;
import org.dualcable.solver.internal.formulas.ContinuousForm;
import org.dualcable.solver.internal.formulas.EventFormulas;
import org.dualcable.solver.internal.formulas.RowFormula;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Threshold;
import org.dualcable.solver.internal.plan.Wiring;

/**
 * The quantities whose rise through 0 is an event: first each detector's voltage less its
 * threshold, and then the excess of each mechanism's threshold event.
 */
final class Watchers {
  final int detectors;
  final List<Threshold> thresholds;
  final List<GroupRoutine> routines = new ArrayList<>();

  /** For each watcher, the addresses of its quantity and its level. */
  private final int[] quantities;

  private final int[] levels;
  private final Map<Group, EventFormulas> formulas = new HashMap<>();

  Watchers(Plan plan, Layout layout, List<ContinuousForm> forms) {
    for (int i = 0; i < forms.size(); i++) {
      formulas.put(plan.groups.get(i), new EventFormulas(plan, plan.groups.get(i), forms.get(i)));
    }
    detectors = plan.wiring.detectors.size();
    thresholds = Threshold.of(plan);
    quantities = new int[detectors + thresholds.size()];
    levels = new int[quantities.length];
    int zero = layout.arena.allocate(1);
    Arrays.fill(levels, zero);
    for (int i = 0; i < detectors; i++) {
      Wiring.Detector detector = plan.wiring.detectors.get(i);
      quantities[i] =
          detector.followsEvents() ? zero : layout.values(plan.voltage) + detector.site.index;
      levels[i] = detector.followsEvents() ? zero : layout.values(plan.wiring.thresholds) + i;
    }
    Map<Object, Column> excesses = new HashMap<>();
    for (int i = 0; i < thresholds.size(); i++) {
      Threshold threshold = thresholds.get(i);
      Column excess =
          excesses.computeIfAbsent(threshold.kind(), unused -> compile(plan, layout, threshold));
      quantities[detectors + i] = layout.values(excess) + threshold.slot().row();
    }
  }

  private Column compile(Plan plan, Layout layout, Threshold threshold) {
    Group group = threshold.slot().group();
    Column excess = layout.scratch(group.count);
    RowFormula formula = formulas(group).excess(threshold.slot().member(), threshold.event());
    GroupFormula all =
        new GroupFormula() {
          @Override
          public <T extends Real<T>> void apply(Ports<T> ports) {
            ports.writeValue(excess, formula.apply(ports, List.of(ports.apply(plan.clock))).get(0));
          }
        };
    routines.add(new GroupRoutine(plan, layout, group.count, false, all));
    return excess;
  }

  EventFormulas formulas(Group group) {
    return Objects.requireNonNull(formulas.get(group));
  }

  int count() {
    return quantities.length;
  }

  /** A watcher's quantity less its level, once the routines have run. */
  double excess(double[] m, int watcher) {
    return m[quantities[watcher]] - m[levels[watcher]];
  }
}

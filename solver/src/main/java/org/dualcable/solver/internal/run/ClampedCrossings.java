package org.dualcable.solver.internal.run;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import org.dualcable.solver.Model;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Site;
import org.dualcable.solver.internal.plan.Wiring;

/**
 * Keeps out of a run's spikes the crossings that a voltage clamp makes: those at its own place,
 * while its command is over the threshold. A spike that escapes the clamp still counts, and every
 * crossing still drives synapses.
 */
public final class ClampedCrossings {
  /** The edge that made a crossing may lie this much later on adaptive steps, ms. */
  private static final double TIE = 1e-5;

  private record Watched(Model.Placement clamp, Wiring.Detector detector) {}

  private ClampedCrossings() {}

  /** The listener, for true spikes alone. {@code values} gives each name's present value. */
  public static Consumer<Spike> hiddenFrom(
      Consumer<Spike> listener, Plan plan, ToDoubleFunction<String> values) {
    List<Watched> watched = watched(plan);
    if (watched.isEmpty()) {
      return listener;
    }
    double lead = plan.settings.isAdaptive() ? TIE : plan.settings.dt();
    return spike -> {
      boolean isMade = false;
      for (Watched each : watched) {
        if (each.detector.site.cellName.equals(spike.cell())) {
          ClampCommand command = ClampCommand.of(each.clamp, values).orElseThrow();
          double threshold = each.detector.threshold.value(values);
          isMade |=
              command.at(spike.time()) >= threshold || command.at(spike.time() + lead) >= threshold;
        }
      }
      if (!isMade) {
        listener.accept(spike);
      }
    };
  }

  private static List<Watched> watched(Plan plan) {
    List<Watched> watched = new ArrayList<>();
    for (ClampCommand clamp : ClampCommand.of(plan.model)) {
      Site held = plan.assembly.locate(clamp.placement.place(), clamp.placement);
      for (Wiring.Detector detector : plan.wiring.detectors) {
        Site site = detector.site;
        // Unless the model chose a place, the detector stands for the whole soma.
        boolean isNear =
            plan.model.detectors().isEmpty()
                && site.cell == held.cell
                && site.node.cable == held.node.cable;
        if (detector.reported && !detector.followsEvents() && (site == held || isNear)) {
          watched.add(new Watched(clamp.placement, detector));
        }
      }
    }
    return watched;
  }
}

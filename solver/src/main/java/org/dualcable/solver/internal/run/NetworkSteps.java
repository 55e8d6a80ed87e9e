package org.dualcable.solver.internal.run;

import java.util.Optional;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Threshold;
import org.dualcable.solver.internal.stimuli.Electrodes;

/** The fixed steps that stand in for adaptive ones in a large network. */
final class NetworkSteps {
  private NetworkSteps() {}

  /**
   * They slide, and their length is open. They are of order 2 where that cannot ring: in cells of
   * one compartment, with no gap junction or clamp. None if the model's events need adaptive steps.
   */
  static Optional<RunSettings> of(Plan plan, RunSettings given) {
    Model model = plan.model;
    if (given.localSensitivities()
        || !Threshold.of(plan).stream().allMatch(threshold -> threshold.isAlone(plan))) {
      return Optional.empty();
    }
    boolean isStiff =
        plan.sites.size() > model.cells().size()
            || !model.gapJunctions().isEmpty()
            || model.placements().stream()
                .anyMatch(each -> each.setup().mechanism() instanceof Electrodes.Holding);
    return Optional.of(
        given
            .withIntegrator(isStiff ? Integrator.BACKWARD_EULER : Integrator.CRANK_NICOLSON)
            .withSlidingGrid(true)
            .withOpenDt());
  }
}

package org.dualcable.solver.internal.run;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Site;

/** Finds a clamp that holds a cell at one voltage from time 0, while its gates start at another. */
public final class ClampStart {
  /** Voltages this close, in mV, differ only by the noise of a recorded command. */
  private static final double SAME = 1;

  /** A moment into the run, ms. */
  private static final double AT_ONCE = 1e-6;

  private ClampStart() {}

  /** What to warn of, with the clamp as its subject. */
  public static Optional<ModelException> doubt(Model model, RunSettings settings) {
    // One level alone is a step from the start, and a cell that settles has left its start.
    List<ClampCommand> clamps =
        ClampCommand.of(model).stream()
            .filter(clamp -> model.patch().isEmpty())
            .filter(clamp -> settings.settling() == 0 && !Double.isNaN(clamp.at(AT_ONCE)))
            .filter(
                clamp ->
                    clamp.command.segments().size() > 1
                        || !clamp.command.segments().get(0).isLevel())
            .toList();
    if (clamps.isEmpty()) {
      return Optional.empty();
    }
    Plan plan = new Plan(model, RunSettings.of(1, 1).withoutSensitivities(), cell -> true);
    return clamps.stream().flatMap(clamp -> doubt(clamp, plan).stream()).findFirst();
  }

  private static Optional<ModelException> doubt(ClampCommand clamp, Plan plan) {
    Site site = plan.assembly.locate(clamp.placement.place(), clamp.placement);
    double start =
        site.node.localise(site.setting(Cell.Property.V_INIT, "", -65)).value(plan.model::value);
    double held = clamp.at(AT_ONCE);
    boolean hasGates =
        Stream.concat(site.stack.stream(), site.points.stream())
            .anyMatch(each -> each.setup.mechanism().states().size() > each.setup.initial().size());
    if (!hasGates || Math.abs(held - start) <= SAME) {
      return Optional.empty();
    }
    return Optional.of(
        new ModelException(
            clamp.placement,
            "the clamp holds %d mV from time 0, but the gates start at %d mV; give the cell that v_init if it was held there"
                .formatted(Math.round(held), Math.round(start))));
  }
}

package org.dualcable.solver.internal.error;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.dualcable.mechanisms.internal.Profile;
import org.dualcable.solver.Backend;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.SpikeSource;
import org.dualcable.solver.Traces;
import org.dualcable.solver.internal.run.TimeShiftTest;

/**
 * Warns if the sensitivities of fixed steps are not the model's. A small model is compared with its
 * converged run. Where that would be dear, or there is none, {@link TimeShiftTest} must do.
 */
public final class FixedStepWarning {
  /** The relative error that earns a warning. */
  private static final double LIMIT = 0.05;

  /** The estimated seconds of a run that are worth repeating, unasked, to compare it. */
  private static final double CHEAP = 0.5;

  /** Adaptive steps start again at each arriving spike, which costs about so many of them. */
  private static final double STEPS_PER_ARRIVAL = 20;

  /** The tolerances of the converged run, mV. The second is tried only to confirm a warning. */
  private static final double[] TOLERANCES = {1e-4, 1e-6};

  private FixedStepWarning() {}

  /** For a run with each firing cell's count of spikes, and the time of the last one in ms. */
  public static Optional<String> of(
      Model model, RunSettings settings, Map<String, Long> totals, double last) {
    int count = settings.sensitivities().map(List::size).orElse(model.parameters().size());
    boolean isDerivative = settings.forgettingRate() == 0 && !settings.localSensitivities();
    if (settings.isAdaptive() || !isDerivative || count == 0) {
      return Optional.empty();
    }
    if (settings.hasOpenDt()) {
      return ofSaturation(model, totals);
    }
    ModelFacts facts = new ModelFacts(model);
    RunSettings compiled = settings.withBackend(Backend.COMPILED);
    double steps = (settings.duration() + settings.settling()) / settings.dt();
    double restarts = STEPS_PER_ARRIVAL * arrivals(model, totals);
    double seconds =
        steps * facts.secondsPerStep(compiled, count)
            + restarts * facts.secondsPerStep(compiled.withAdaptiveSteps(), count);
    if (seconds > CHEAP || !facts.fixedStepReasons.isEmpty()) {
      return ofSaturation(model, totals)
          .or(() -> TimeShiftTest.warning(model, settings, totals, last));
    }
    RunSettings compared = ToleranceLadder.thinned(model, compiled);
    return againstConverged(facts, Simulator.run(model, compared), compared);
  }

  /**
   * An arrival within a step acts as a share of its jump. At a synapse that saturates, the slope of
   * that share is wrong at any dt, so shorter steps do not show it.
   */
  private static Optional<String> ofSaturation(Model model, Map<String, Long> totals) {
    return model.synapses().stream()
        .filter(each -> arrivalsMove(each, model, !totals.isEmpty()))
        .map(each -> each.setup().mechanism())
        .distinct()
        .filter(mechanism -> new Profile(mechanism).saturates())
        .findFirst()
        .map(
            mechanism ->
                "the current of %s is not linear in the state that a spike changes, so on fixed steps the sensitivities that move its spikes' arrivals are wrong at any dt; set integrator = \"adaptive\""
                    .formatted(mechanism.name()));
  }

  private static boolean arrivalsMove(Model.Synapse synapse, Model model, boolean cellsFire) {
    return synapse.from() instanceof SpikeSource.Times given
        ? Stream.concat(given.times().stream(), Stream.of(synapse.delay()))
            .flatMap(time -> time.names().stream())
            .anyMatch(model.parameters()::containsKey)
        : cellsFire;
  }

  /** Roughly, from each firing cell's count of spikes. */
  private static double arrivals(Model model, Map<String, Long> totals) {
    double perCell =
        totals.values().stream().mapToLong(n -> n).sum() / (double) model.cells().size();
    return model.synapses().stream()
        .mapToDouble(
            each -> each.from() instanceof SpikeSource.Times given ? given.times().size() : perCell)
        .sum();
  }

  /** Compares a run of a model that has a continuous form with the converged one. */
  public static Optional<String> againstConverged(
      ModelFacts facts, Traces run, RunSettings settings) {
    RunSettings adaptive = settings.withAdaptiveSteps().withBackend(Backend.COMPILED);
    Optional<String> warning = Optional.empty();
    try {
      for (double tolerance : TOLERANCES) {
        Traces finer = Simulator.run(facts.model, adaptive.withTolerance(tolerance));
        warning = against(facts, run, settings, finer);
        if (warning.isEmpty()) {
          break;
        }
      }
    } catch (DivergenceException | ModelException fault) {
      return Optional.of("on adaptive steps, " + fault.getMessage());
    }
    return warning;
  }

  private static Optional<String> against(
      ModelFacts facts, Traces run, RunSettings settings, Traces finer) {
    Alignment alignment = new Alignment(facts, run, settings, finer);
    List<RunDerivative> own = RunDerivative.responses(facts.model, run);
    double worst = LIMIT;
    String name = "";
    for (int i = 0; i < own.size(); i++) {
      for (int row = 0; row < alignment.rows.size(); row++) {
        double error = alignment.error(row, own.get(i), alignment.converged(i));
        if (error > worst) {
          worst = error;
          name = "d(" + alignment.rows.get(row) + ")/d(" + run.parameters().get(i) + ")";
        }
      }
    }
    if (name.isEmpty()) {
      return Optional.empty();
    }
    String remedy =
        settings.slidingGrid() || run.spikes().isEmpty()
            ? "see dualcable accuracy for a dt that will do"
            : "try these steps with sliding_grid = true";
    return Optional.of(
        "the sensitivities of steps of %s ms are not the model's: %s is %s off the converged model's; set integrator = \"adaptive\", or %s"
            .formatted(
                settings.dt(),
                name,
                worst < 1 ? LadderReport.size(worst) : "100% or more",
                remedy));
  }
}

package org.dualcable.solver.internal.accuracy;

import java.util.List;
import java.util.Optional;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.internal.error.ModelFacts;

/** Whether a model's explicit equations are within reach, and what stands in for them if not. */
public final class ReferenceChoice {
  /** The tolerance, mV, of an adaptive run that is the reference. */
  public static final double FINEST = 1e-6;

  private static final int MOST_VARIABLES = 1000;

  /** The estimated seconds that the explicit equations may take. */
  private static final double BUDGET = 120;

  /** The explicit equations take about as many steps as adaptive ones do at this tolerance. */
  private static final double LIKE_TOLERANCE = 1e-4;

  private final ModelFacts facts;
  private final RunSettings settings;
  private final int sensitivities;

  public ReferenceChoice(ModelFacts facts, RunSettings settings) {
    this.facts = facts;
    this.settings = settings;
    sensitivities =
        settings.sensitivities().map(List::size).orElse(facts.model.parameters().size());
  }

  /** The steps of the explicit equations that the budget pays for. */
  public long affordableSteps() {
    return (long) (BUDGET / (facts.variables * (30e-6 + 2e-6 * sensitivities)));
  }

  /** Why they will not be integrated, if they will not. */
  public Optional<String> obstacle() {
    if (!facts.fixedStepReasons.isEmpty()) {
      return Optional.of(
          "the model has no continuous form: " + String.join("; ", facts.fixedStepReasons));
    }
    if (settings.coarseSettling().isPresent()) {
      return Optional.of("the model's coarse settling has no continuous form");
    }
    if (facts.variables > MOST_VARIABLES) {
      return Optional.of(
          "the model's %d variables are too many for the explicit equations, which take %d"
              .formatted(facts.variables, MOST_VARIABLES));
    }
    Simulation plain =
        Simulation.start(
            facts.model,
            settings.withAdaptiveSteps().withTolerance(LIKE_TOLERANCE).withoutSensitivities());
    while (plain.time() < settings.duration()) {
      plain.step();
      if (plain.steps() > affordableSteps()) {
        return Optional.of(
            "the run is too long for the explicit equations, which would reach about %d ms in some minutes"
                .formatted(Math.round(plain.time())));
      }
    }
    return Optional.empty();
  }

  /** A run far finer than any that is judged. */
  public RunSettings finerRun() {
    if (facts.fixedStepReasons.isEmpty()) {
      double tolerance =
          settings.isAdaptive() ? Math.min(FINEST, settings.tolerance() / 100) : FINEST;
      return settings.withAdaptiveSteps().withTolerance(Math.max(1e-9, tolerance));
    }
    List<Double> steps = Trials.steps(facts, settings, sensitivities);
    return settings
        .withIntegrator(Integrator.BACKWARD_EULER)
        .withSlidingGrid(true)
        .withDt(Math.min(settings.dt(), steps.get(steps.size() - 1)) / 16);
  }
}

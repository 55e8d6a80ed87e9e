package org.dualcable.tuning.fit.internal.loss;

import java.util.List;
import java.util.Set;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.RunSettings;

/** Chooses the time steps of each stage. */
final class Stepping {
  /** The longest fixed steps that give the rough shape of a trace with and without spikes, ms. */
  private static final double COARSE_SPIKING = 0.025;

  private static final double COARSE_SMOOTH = 0.2;

  /** The same for adaptive steps, as their tolerance in mV. */
  private static final double COARSE_TOLERANCE = 3e-2;

  /** A hundredth of the default, at which runs take about two and a half times the steps. */
  private static final double CONVERGED_TOLERANCE = 1e-5;

  private final double coarseDt;

  /** Without spikes, the derivative of fixed steps is already that of the model. */
  private final boolean slides;

  /** For the targets that are fitted; see {@link Evaluator#Evaluator}. */
  Stepping(List<TargetTrace> targets, boolean maySlide) {
    double longest = COARSE_SMOOTH;
    for (TargetTrace series : targets) {
      boolean fast = !series.isRecordedVoltage() || series.spikes.length > 0;
      longest = Math.min(longest, Math.min(series.span() / 2000, fast ? COARSE_SPIKING : longest));
    }
    coarseDt = longest;
    slides =
        targets.stream()
            .anyMatch(
                each ->
                    (maySlide && each.spikes.length > 0) || !each.target.namedFeatures().isEmpty());
  }

  /** Whether a coarse stage takes longer steps than these settings do. */
  boolean canCoarsen(RunSettings settings) {
    return settings.isAdaptive()
        ? COARSE_TOLERANCE >= 2 * settings.tolerance()
        : coarseDt >= 2 * settings.dt();
  }

  RunSettings of(Stage stage, RunSettings given) {
    RunSettings settings = given.withForgetting(0, Set.of()).withLocalSensitivities(false);
    boolean coarsens = stage.coarse() && canCoarsen(settings);
    if (!settings.isAdaptive()) {
      // A pulled cell forgets its phase, so its grid need not slide.
      return (coarsens ? settings.withDt(coarseDt) : settings)
          .withSlidingGrid((slides || given.slidingGrid()) && stage.pull() == 0);
    }
    if (stage.pull() > 0) {
      // Every sample of the pull would be an edge to adaptive steps.
      return settings
          .withIntegrator(Integrator.BACKWARD_EULER)
          .withDt(stage.coarse() ? coarseDt : coarseDt / 2);
    }
    if (stage.steps() == Stage.Steps.CONVERGED) {
      return settings.withTolerance(Math.min(CONVERGED_TOLERANCE, settings.tolerance()));
    }
    return coarsens ? settings.withTolerance(COARSE_TOLERANCE) : settings;
  }
}

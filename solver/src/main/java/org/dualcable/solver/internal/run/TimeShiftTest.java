package org.dualcable.solver.internal.run;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.dualcable.solver.Backend;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.step.FixedSteps;

/**
 * Tells whether the exact derivative of fixed steps is the model's. Moving the grid of steps under
 * a run changes nothing in the model, so the derivative of each spike's time by that move should be
 * 0. What the steps give instead is their relative error on any shift of the spikes in time.
 */
public final class TimeShiftTest {
  /** The relative error that earns a warning. */
  private static final double LIMIT = 0.05;

  /** Past this work, in the units of {@code Plan.workPerStep}, a few spikes must do. */
  private static final double CHEAP = 1e8;

  private static final int FEW_SPIKES = 4;
  private static final String SHIFT = "the shift of the grid";

  private TimeShiftTest() {}

  /** A warning with its remedy, if a run that gave these spikes needs one. */
  public static Optional<String> warning(Model model, RunSettings settings, List<Spike> spikes) {
    Map<String, Long> totals = new HashMap<>();
    spikes.forEach(spike -> totals.merge(spike.cell(), 1L, Long::sum));
    return warning(
        model, settings, totals, spikes.stream().mapToDouble(Spike::time).max().orElse(0));
  }

  /** The same, from each firing cell's count of spikes and the time of the last one in ms. */
  public static Optional<String> warning(
      Model model, RunSettings settings, Map<String, Long> totals, double last) {
    boolean isDerivative = settings.forgettingRate() == 0 && !settings.localSensitivities();
    if (settings.slidingGrid()
        || !isDerivative
        || totals.isEmpty()
        || settings.sensitivities().map(List::isEmpty).orElse(model.parameters().isEmpty())) {
      return Optional.empty();
    }
    RunSettings probing =
        settings
            .withBackend(Backend.COMPILED)
            .withSlidingGrid(true)
            .withSensitivities(List.of(SHIFT));
    CheckedModel checked =
        new CheckedModel(model.toBuilder().parameter(SHIFT, 0).build(), probing, cell -> true);
    double error = largestError(checked, totals, last);
    if (error <= LIMIT) {
      return Optional.empty();
    }
    String size = error < 1 ? Math.round(100 * error) + "%" : "its own size";
    String remedy =
        checked.fixedStepReasons().isEmpty()
            ? "integrator = \"adaptive\", or keep these steps with sliding_grid = true"
            : "sliding_grid = true";
    return Optional.of(
        "the sensitivities are exact for steps of %s ms, but are not the model's: a shift of the spikes in time comes out wrong by at least %s; set %s"
            .formatted(settings.dt(), size, remedy));
  }

  private static double largestError(CheckedModel checked, Map<String, Long> totals, double last) {
    Map<String, Integer> counts = new HashMap<>();
    Map<String, Double> errors = new HashMap<>();
    List<Spike> fresh = new ArrayList<>();
    double largest = 0;
    int most = 0;
    try {
      FixedSteps<?> steps = (FixedSteps<?>) checked.start().integration;
      double cheapSteps = CHEAP / checked.workPerStep();
      Consumer<Spike> listener = fresh::add;
      // The rates that the shift moves along come from the last two steps.
      steps.advance(last, unreported -> {});
      steps.advance(last, unreported -> {});
      steps.pinGrid();
      while (steps.time() < last
          && largest <= LIMIT
          && (most < FEW_SPIKES || steps.steps < cheapSteps)) {
        steps.advance(last, listener);
        for (Spike spike : fresh) {
          most = Math.max(most, counts.merge(spike.cell(), 1, Integer::sum));
          largest =
              Math.max(
                  largest,
                  errors.merge(spike.cell(), Math.abs(spike.sensitivities()[0]), Math::max));
        }
        fresh.clear();
      }
    } catch (DivergenceException overflow) {
      return Double.POSITIVE_INFINITY;
    }
    // Each spike adds an error of either sign, so that of a longer train grows as a random walk.
    for (Map.Entry<String, Double> cell : errors.entrySet()) {
      double growth =
          (double) totals.getOrDefault(cell.getKey(), 1L)
              / (double) counts.getOrDefault(cell.getKey(), 1);
      largest = largest > LIMIT ? largest : Math.max(largest, cell.getValue() * Math.sqrt(growth));
    }
    return largest;
  }
}

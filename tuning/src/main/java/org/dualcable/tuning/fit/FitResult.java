package org.dualcable.tuning.fit;

import java.util.List;
import java.util.Map;
import org.dualcable.solver.Model;

/**
 * A finished fit.
 *
 * @param best the start whose values were taken
 * @param starts all starts, in order
 * @param before each target, held-out ones included, against a free run at the starting values;
 *     empty if that diverges
 * @param after the same at the fitted values; a held-out sweep that diverges is left out
 * @param seconds wall-clock time, that before a resumed checkpoint included
 */
public record FitResult(
    FitProblem problem,
    StartResult best,
    List<StartResult> starts,
    Uncertainty uncertainty,
    List<Comparison> before,
    List<Comparison> after,
    double seconds) {
  /** Copies the lists. */
  public FitResult {
    starts = List.copyOf(starts);
    before = List.copyOf(before);
    after = List.copyOf(after);
  }

  /** The fitted values, in order. */
  public Map<String, Double> values() {
    return best.values();
  }

  /** The model with the fitted values. */
  public Model model() {
    return problem.model().withValues(values());
  }

  /** The loss of a free run. For plain traces it is their mean squared error. */
  public double loss() {
    return best.loss();
  }

  /**
   * The root mean square error of a free run over the fitted sweeps; see {@link Comparison#rms}.
   */
  public double rmsError() {
    return Comparison.rms(after.stream().filter(each -> !each.sweep().heldOut()).toList());
  }

  /** The same over the held-out sweeps; NaN if there are none. */
  public double heldOutRmsError() {
    return Comparison.rms(after.stream().filter(each -> each.sweep().heldOut()).toList());
  }

  /** The runs of all fitted sweeps that the starts took together, whole or cut short. */
  public long simulations() {
    return starts.stream().mapToLong(StartResult::simulations).sum();
  }
}

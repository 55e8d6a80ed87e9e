package org.dualcable.tuning.fit;

import java.util.List;
import java.util.Map;
import org.dualcable.solver.Model;

/** A finished fit. Immutable. */
public final class FitResult {
  private final FitProblem problem;
  private final StartResult best;
  private final List<StartResult> starts;
  private final Uncertainty uncertainty;
  private final List<Comparison> before;
  private final List<Comparison> after;
  private final double seconds;

  FitResult(
      FitProblem problem,
      StartResult best,
      List<StartResult> starts,
      Uncertainty uncertainty,
      List<Comparison> before,
      List<Comparison> after,
      double seconds) {
    this.problem = problem;
    this.best = best;
    this.starts = List.copyOf(starts);
    this.uncertainty = uncertainty;
    this.before = List.copyOf(before);
    this.after = List.copyOf(after);
    this.seconds = seconds;
  }

  /** What was fitted. */
  public FitProblem problem() {
    return problem;
  }

  /** The start whose values were taken. */
  public StartResult best() {
    return best;
  }

  /** All starts, in order. */
  public List<StartResult> starts() {
    return starts;
  }

  /** How well the data determine each parameter. */
  public Uncertainty uncertainty() {
    return uncertainty;
  }

  /** Each target against a free run at the starting values, but for sweeps that diverge. */
  public List<Comparison> before() {
    return before;
  }

  /** Each target, held-out ones included, at the fitted values, but for sweeps that diverge. */
  public List<Comparison> after() {
    return after;
  }

  /** Wall-clock time, that before a resumed checkpoint included. */
  public double seconds() {
    return seconds;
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

package org.dualcable.tuning.fit;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.dualcable.solver.ErrorEstimate;
import org.dualcable.solver.Model;

/** A finished fit. Immutable. */
public final class FitResult {
  /** A start is in the family if its loss exceeds the best by at most this fraction. */
  private static final double AS_GOOD = 0.25;

  private final List<StartResult> family;
  private final Map<String, Double> currents;
  private final FitProblem problem;
  private final StartResult best;
  private final List<StartResult> starts;
  private final Uncertainty uncertainty;
  private final List<Comparison> before;
  private final List<Comparison> after;
  private final List<ErrorEstimate> errors;
  private final double seconds;

  FitResult(
      FitProblem problem,
      List<StartResult> bestFirst,
      Map<String, Double> currents,
      Uncertainty uncertainty,
      List<ErrorEstimate> errors,
      List<Comparison> before,
      List<Comparison> after,
      double seconds) {
    this.problem = problem;
    this.errors = List.copyOf(errors);
    this.currents = Collections.unmodifiableMap(currents);
    best = bestFirst.get(0);
    starts = bestFirst.stream().sorted(Comparator.comparingInt(StartResult::start)).toList();
    family =
        bestFirst.stream()
            .filter(
                each -> !each.diverged() && each.matchedSpikeTimes() == best.matchedSpikeTimes())
            .filter(
                each ->
                    minimised(each) - minimised(best)
                        <= AS_GOOD * Math.abs(minimised(best)) + slack(problem, best))
            .toList();
    this.uncertainty = uncertainty.given(after, family);
    this.before = List.copyOf(before);
    this.after = List.copyOf(after);
    this.seconds = seconds;
  }

  /** What is doubtful about the way the fitted model was measured, a sentence each. */
  public List<String> warnings() {
    List<String> early =
        after.stream()
            .filter(each -> each.countsEarlySpikes)
            .map(each -> each.sweep().name())
            .distinct()
            .toList();
    List<String> all = new ArrayList<>();
    if (!early.isEmpty()) {
      all.add(
          ("the model fires before the stimulus (sweep %s), and its features count those spikes,"
                  + " as eFEL's do; strict_stiminterval = true in the target leaves them out, and false"
                  + " keeps them")
              .formatted(String.join(", ", early)));
    }
    errors.stream()
        .flatMap(each -> each.warnings().stream())
        .findFirst()
        .ifPresent(doubt -> all.add("the intervals are doubtful: " + doubt));
    return List.copyOf(all);
  }

  /** The estimated errors of the slopes behind the intervals, for the sweeps that control them. */
  public List<ErrorEstimate> slopeErrors() {
    return errors;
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

  /**
   * The starts that fit about as well as the best, which comes first: those whose loss is at most a
   * quarter higher, plus 1 if it is a sum of z-scores. Where their values differ, the data do not
   * decide between them.
   */
  public List<StartResult> family() {
    return family;
  }

  /** The problem's {@link SolvedCurrent}s at the fitted values, by their constants, in nA. */
  public Map<String, Double> currents() {
    return currents;
  }

  /** How well the data determine each parameter. */
  public Uncertainty uncertainty() {
    return uncertainty;
  }

  /**
   * Each target against a free run at the starting values, but for sweeps that diverge. Empty if a
   * time limit left no time for it.
   */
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

  /** The model with the fitted values and the solved currents. */
  public Model model() {
    return problem.model().withValues(values()).withValues(currents);
  }

  /**
   * The loss of a free run. For plain traces it is their mean squared error, and for named features
   * nearly their sum of |z|.
   */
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

  private static double minimised(StartResult start) {
    return start.matchedSpikeTimes() ? start.spikeLoss() : start.loss();
  }

  /** Near a loss of 0, a fraction of it would tell equally perfect fits apart. */
  private static double slack(FitProblem problem, StartResult best) {
    boolean hasFeatures =
        problem.sweeps().stream()
            .flatMap(sweep -> sweep.targets().stream())
            .anyMatch(target -> !target.namedFeatures().isEmpty());
    return hasFeatures || best.matchedSpikeTimes() ? 1 : 1e-6;
  }
}

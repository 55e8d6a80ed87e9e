package org.dualcable.tuning.fit;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.ErrorEstimate;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.internal.support.Parallel;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.optimise.Deadline;
import org.dualcable.tuning.fit.internal.optimise.StartState;
import org.dualcable.tuning.fit.internal.optimise.TimeLimit;
import org.dualcable.tuning.fit.internal.parameters.DerivedBounds;
import org.dualcable.tuning.fit.internal.strategy.Start;
import org.dualcable.tuning.fit.internal.uncertainty.Covariance;

/**
 * Fits a model to data. The same problem, optimiser and seed give the same values to the last bit,
 * however the work is divided, unless there is a time limit.
 */
public final class Fitter {
  /** Matches of the trace come before matches of spike times alone; ties go to the lower number. */
  private static final Comparator<StartResult> BEST_FIRST =
      Comparator.comparing(StartResult::diverged)
          .thenComparing(StartResult::matchedSpikeTimes)
          .thenComparingDouble(each -> each.matchedSpikeTimes() ? each.spikeLoss() : each.loss())
          .thenComparingInt(StartResult::start);

  private static final String OUT_OF_TIME =
      "None: the time limit left no time for a run with sensitivities at the fit.";

  private static final String SCORED = "the values were scored as they are";

  private Fitter() {}

  /** Fits with the default options. */
  public static FitResult fit(FitProblem problem) {
    return fit(problem, FitOptions.defaults());
  }

  /**
   * Runs every start and takes the best.
   *
   * @throws ModelException if the model cannot be simulated as it is described
   * @throws DivergenceException if no run of any start stayed finite
   * @throws CheckpointException if the checkpoint cannot be read or written, or belongs to another
   *     fit
   * @throws CancellationException if the thread is interrupted; the checkpoint is then up to date
   */
  public static FitResult fit(FitProblem problem, FitOptions options) {
    long began = System.nanoTime();
    int lanes = Math.min(options.threads(), options.starts());
    Object turn = new Object();
    FitOptions each =
        options
            .withThreads(options.threads() / lanes)
            .withListener(
                progress -> {
                  synchronized (turn) {
                    options.listener().accept(progress);
                  }
                });
    TimeLimit time = new TimeLimit(options);
    IntFunction<Stream<StartResult>> unlessStopped =
        start ->
            start > 0 && time.isStopped()
                ? Stream.empty()
                : Stream.of(runStart(problem, each, start));
    List<StartResult> starts =
        Parallel.map(options.starts(), lanes, unlessStopped).stream().flatMap(one -> one).toList();
    double elapsed = (System.nanoTime() - began) / 1e9;
    double recorded = starts.stream().mapToDouble(StartResult::seconds).sum() / lanes;
    return merge(problem, options, starts, Math.max(elapsed, recorded));
  }

  /**
   * Compares the model with its targets at the values that it has: one simulation, with no search
   * and no standard errors.
   *
   * @throws ModelException if the model cannot be simulated as it is described
   * @throws DivergenceException if a run does not stay finite, or a current cannot be solved for
   */
  public static FitResult score(FitProblem problem, int threads) {
    long began = System.nanoTime();
    double[] values = problem.start();
    Objective objective = new Objective(problem, threads, true);
    List<Comparison> compared =
        objective.compare(
            objective.asReported(Stage.FREE),
            values,
            diverged -> {
              throw diverged;
            });
    double loss =
        compared.stream()
            .filter(each -> !each.sweep().heldOut())
            .mapToDouble(each -> each.loss)
            .sum();
    // Priors belong to no target.
    loss = problem.priors().isEmpty() ? loss : Objective.of(problem, threads).loss(values);
    Map<String, Double> currents = objective.currents(values);
    double seconds = (System.nanoTime() - began) / 1e9;
    StartState only =
        new StartState(
            0, problem.model().parameters(), loss, Double.NaN, 1, seconds, SCORED, List.of());
    Uncertainty none = new Uncertainty(Covariance.none(problem, values, "None: " + SCORED + "."));
    return new FitResult(
        problem,
        List.of(new StartResult(only)),
        currents,
        none,
        List.of(),
        compared,
        compared,
        seconds);
  }

  /** Runs one numbered start on its own, exactly as {@link #fit} would. */
  public static StartResult runStart(FitProblem problem, FitOptions options, int start) {
    if (start < 0) {
      throw new IllegalArgumentException("starts are numbered from 0, not " + start);
    }
    StartState reached =
        Start.run(problem, options, start, now -> options.listener().accept(new Progress(now)));
    return new StartResult(reached.at(DerivedBounds.inside(problem, reached.values())));
  }

  /**
   * The result of starts that were run on their own, given in any order. Its time is that of the
   * slowest, plus this call's.
   */
  public static FitResult merge(FitProblem problem, FitOptions options, List<StartResult> starts) {
    return merge(problem, options, starts, 0);
  }

  /** The same, for starts that took this many seconds together, if that is longer. */
  public static FitResult merge(
      FitProblem problem, FitOptions options, List<StartResult> starts, double seconds) {
    long began = System.nanoTime();
    double slowest =
        starts.stream()
            .mapToDouble(StartResult::seconds)
            .max()
            .orElseThrow(() -> new IllegalArgumentException("there are no starts to merge"));
    StartResult best = Collections.min(starts, BEST_FIRST);
    if (best.diverged()) {
      throw new DivergenceException("the fit failed: " + best.ending());
    }
    Objective objective = new Objective(problem, options.threads(), true);
    double[] values = problem.parameters().stream().mapToDouble(best.values()::get).toArray();
    Stage stage = best.matchedSpikeTimes() ? Stage.SPIKES : Stage.FREE;
    // Under a time limit, what the result can do without gets only what is left.
    Deadline grace = new TimeLimit(options).ofClosing(slowest);
    List<Comparison> after =
        grace
            .run(() -> objective.compare(objective.asReported(stage), values, diverged -> {}))
            .orElseGet(() -> objective.compare(stage, values, diverged -> {}));
    Map<String, Double> currents = objective.currents(values);

    List<Comparison> before =
        grace
            .run(() -> objective.compare(stage, problem.start(), diverged -> {}))
            .orElse(List.of());
    // Settling takes several runs with sensitivities, which a fit that was cut short has no time
    // for.
    boolean isCutShort = new TimeLimit(options).isStopped() || slowest > options.maxSeconds() / 2;
    List<ErrorEstimate> errors =
        isCutShort ? List.of() : grace.run(() -> settled(objective, values)).orElse(List.of());
    Uncertainty uncertainty =
        grace
            .run(() -> objective.uncertainty(stage, values))
            .orElseGet(() -> new Uncertainty(Covariance.none(problem, values, OUT_OF_TIME)));
    return new FitResult(
        problem,
        starts.stream().sorted(BEST_FIRST).toList(),
        currents,
        uncertainty,
        errors,
        before,
        after,
        Math.max(seconds, slowest) + (System.nanoTime() - began) / 1e9);
  }

  private static List<ErrorEstimate> settled(Objective objective, double[] values) {
    try {
      return objective.settleTolerances(values);
    } catch (DivergenceException e) {
      // The intervals will meet the same, and say so.
      return List.of();
    }
  }
}

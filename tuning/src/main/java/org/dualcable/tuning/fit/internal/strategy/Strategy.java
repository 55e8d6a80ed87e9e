package org.dualcable.tuning.fit.internal.strategy;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.internal.loss.Evaluator;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.optimise.Candidates;
import org.dualcable.tuning.fit.internal.optimise.Search;
import org.dualcable.tuning.fit.internal.optimise.SearchMethod;

/**
 * The default way to a fit. Z-scores go to a {@link FeatureFit}, and all else to a {@link
 * TraceFit}. A trace whose spikes no run follows sample by sample goes on to a fit of its firing.
 */
final class Strategy implements SearchMethod {
  static final String AGREED = "several starts ended on the same loss";

  /** The share of the budget that the polish of a trace is left. */
  private static final int POLISH_SHARE = 10;

  static String spent(int budget) {
    return "its budget of %d simulations was spent, which max_simulations raises".formatted(budget);
  }

  @Override
  public String run(Search search, double[] from) {
    Evaluator evaluator = search.evaluator;
    FitProblem problem = evaluator.problem;
    boolean hasStart =
        problem.parameters().stream().anyMatch(problem::hasStart)
            || !Arrays.equals(from, problem.start());
    List<double[]> given = hasStart ? List.of(from) : List.of();
    int budget = Budget.of(problem, search.options);
    if (evaluator.hasZScores && evaluator.hasResiduals()) {
      return new FeatureFit(search, Stage.FREE, given, budget).run();
    }
    if (spikesOfPlainTrace(evaluator) && evaluator.hasEventsForSpikes) {
      search.endsOnSpikes = true;
      new FeatureFit(search, Stage.SPIKES, given, budget).run();
      return "the model's spikes have no shape, so their times and the voltage between were matched";
    }
    TraceFit trace = new TraceFit(search);
    trace.first(from);
    if (isOutOfStep(search, trace) && !followsAfterFiring(search, trace, from, budget)) {
      return "no run followed the spikes sample by sample, so their times and shapes were matched";
    }
    Pool.Ending ending = Pool.Ending.ENOUGH;
    if (!trace.isExplained()) {
      // The best so far goes on, and where there is a pull, the start is tried without it too.
      List<double[]> starts = distinct(from, search.best.values());
      ending =
          new Pool(search, trace, starts).runUntil(budget - budget / POLISH_SHARE, best -> false);
    }
    trace.polish();
    return trace.isExplained()
        ? "the model explains the data"
        : ending == Pool.Ending.AGREED ? AGREED : spent(budget);
  }

  /** Fits the firing, and tells whether that led to a run that follows the spikes. */
  private static boolean followsAfterFiring(
      Search search, TraceFit trace, double[] from, int budget) {
    search.endsOnSpikes = true;
    FeatureFit firing =
        new FeatureFit(search, Stage.SPIKES, distinct(from, search.best.values()), budget);
    Pool.Ending ending =
        firing.explore(
            best -> {
              trace.descend(search, best.values());
              return trace.isExplained();
            });
    if (!trace.isExplained()) {
      // A trace's slopes do not see a reset move past a sample, so the firing must get there.
      firing.finish(ending);
      trace.descend(search, search.bestSpikes.values());
    }
    search.endsOnSpikes = isOutOfStep(search, trace);
    return !search.endsOnSpikes;
  }

  /** At a limit, free runs choose among the best so far and what the last stages reached. */
  @Override
  public void closeEarly(Search search, List<Candidates.Candidate> candidates) {
    for (Candidates.Candidate each : candidates) {
      // With no time for a run, the loss on coarse steps stands in.
      Optional<Point> rough =
          Optional.of(each.point()).filter(unused -> search.evaluator.isProblemsLoss(each.stage()));
      search
          .judge(Stage.FREE, each.point().values())
          .or(() -> rough)
          .ifPresent(point -> search.best = search.best.orBetter(point));
    }
    search.endsOnSpikes = isOutOfStep(search, new TraceFit(search));
    if (search.endsOnSpikes) {
      Stream.concat(
              candidates.stream().map(Candidates.Candidate::point),
              Stream.of(search.best, search.bestSpikes))
          .flatMap(point -> search.judge(Stage.SPIKES, point.values()).stream())
          .forEach(point -> search.bestSpikes = search.bestSpikes.orBetter(point));
    }
  }

  private static List<double[]> distinct(double[] one, double[] other) {
    return Arrays.equals(one, other) ? List.of(one) : List.of(one, other);
  }

  private static boolean spikesOfPlainTrace(Evaluator evaluator) {
    return evaluator.isPlain && evaluator.hasSpikes;
  }

  private static boolean isOutOfStep(Search search, TraceFit trace) {
    return spikesOfPlainTrace(search.evaluator)
        && !trace.isExplained()
        && !(Double.isFinite(search.best.loss())
            && search.evaluator.followsSpikes(search.best.values()));
  }
}

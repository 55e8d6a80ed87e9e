package org.dualcable.tuning.fit.internal.strategy;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.dualcable.tuning.fit.internal.loss.Detail;
import org.dualcable.tuning.fit.internal.loss.Evaluator;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.ReferenceLosses;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.loss.TargetTrace;
import org.dualcable.tuning.fit.internal.optimise.Lbfgs;
import org.dualcable.tuning.fit.internal.optimise.LevenbergMarquardt;
import org.dualcable.tuning.fit.internal.optimise.LevenbergMarquardt.Effort;
import org.dualcable.tuning.fit.internal.optimise.Search;

/**
 * The default way to a fit. Features go to a {@link FeatureSearch}. For traces it tries one route
 * after another, and then other starts, until a free run explains the data or its patience is
 * spent. The search keeps the best that any route found.
 */
final class Strategy {
  /**
   * A free run explains the data if it leaves this fraction of their variance, beyond the noise.
   */
  private static final double EXPLAINED = 0.003;

  /** Below this fraction, what is left may be only the error of the time step. */
  private static final double NEARLY_PERFECT = 1e-5;

  private static final int MAX_ATTEMPTS = 12;

  /** No new attempt begins after this much {@link Search#work}: tens of seconds of one core. */
  static final double PATIENCE = 2e9;

  /** Attempts whose losses differ by less than this fraction have found the same optimum. */
  private static final double SAME = 0.01;

  private static final int CONFIRMATIONS = 3;
  private static final int SCATTERED = 12;
  private static final double[] HORIZONS = {0.1, 0.17, 0.28, 0.45, 0.7};

  private final Search search;
  private final Evaluator evaluator;
  private final ReferenceLosses reference;
  private final boolean canPull;

  /** Whether the data spike, and the targets leave the loss to us. */
  private final boolean maySwitchToSpikes;

  private final double explained;

  /** The least loss of a free run in the present attempt. */
  private double reached;

  Strategy(Search search) {
    this.search = search;
    evaluator = search.evaluator;
    List<TargetTrace> all = evaluator.targets.stream().map(each -> each.series).toList();
    reference = ReferenceLosses.of(evaluator.targets);
    canPull = all.stream().anyMatch(TargetTrace::isRecordedVoltage);
    maySwitchToSpikes = evaluator.isPlain && evaluator.hasSpikes;
    boolean hasOwnLoss = all.stream().anyMatch(TargetTrace::hasOwnLoss);
    boolean hasTrace = all.stream().anyMatch(TargetTrace::comparesSamples);
    // Features are met when they are within their tolerances. A user's loss has no known scale.
    explained =
        hasOwnLoss
            ? Double.NEGATIVE_INFINITY
            : (hasTrace ? reference.leaving(EXPLAINED) : 0) + (evaluator.isPlain ? 0 : 1);
  }

  String run() {
    double[] start = search.best.values();
    if (evaluator.hasZScores && evaluator.hasResiduals()) {
      return new FeatureSearch(search, Stage.FREE).run(List.of(start));
    }
    if (maySwitchToSpikes && evaluator.hasEventsForSpikes) {
      search.endsOnSpikes = true;
      new FeatureSearch(search, Stage.SPIKES).run(List.of(start));
      return "the model's spikes have no shape, so their times and the voltage between were matched";
    }
    List<Double> outcomes = new ArrayList<>();
    while (!isExplained() && outcomes.size() < MAX_ATTEMPTS && search.work < PATIENCE) {
      reached = Double.POSITIVE_INFINITY;
      attempt(outcomes.isEmpty() ? start : search.draw(), outcomes.isEmpty());
      outcomes.add(reached);
      double least = search.best.loss();
      long same = outcomes.stream().filter(loss -> loss - least <= SAME * Math.abs(least)).count();
      // Every silent model has about the same error, so on spikes agreement proves nothing.
      if (same >= CONFIRMATIONS && !search.endsOnSpikes) {
        break;
      }
    }
    if (search.endsOnSpikes) {
      new FeatureSearch(search, Stage.SPIKES).run(List.of(search.bestSpikes.values(), start));
      return "no run followed the spikes sample by sample, so their times and shapes were matched";
    }
    polish();
    return isExplained() ? "the model explains the data" : "no route lowered the loss further";
  }

  /** At a limit, chooses among the best so far and what the last stages reached, by free runs. */
  void closeEarly(List<double[]> candidates) {
    candidates.forEach(
        values -> search.best = search.best.orBetter(search.judge(Stage.FREE, values)));
    search.endsOnSpikes = maySwitchToSpikes && !isExplained() && !followsSpikes();
    if (search.endsOnSpikes) {
      Stream.concat(
              candidates.stream(), Stream.of(search.best.values(), search.bestSpikes.values()))
          .map(values -> search.judge(Stage.SPIKES, values))
          .forEach(point -> search.bestSpikes = search.bestSpikes.orBetter(point));
    }
  }

  private void attempt(double[] from, boolean isFirst) {
    boolean coarse = isFirst && evaluator.canCoarsen;
    if (canPull) {
      Relaxation relaxation = new Relaxation(search, reference, from);
      if (descend(relaxation.run(coarse))) {
        return;
      }
      if (maySwitchToSpikes && descend(alignSpikes(from, relaxation.visited))) {
        return;
      }
    }
    if (!isFirst && search.work > PATIENCE) {
      return;
    }
    if ((!canPull || !evaluator.hasSpikes || !evaluator.isPlain) && descend(from)) {
      return;
    }
    if (search.work < PATIENCE) {
      descend(growHorizon(from));
    }
  }

  /**
   * Fits spike times, from the candidate whose free run has them best. A pull can do the spiking
   * for the model, so the candidates include some that it has not shaped.
   */
  private double[] alignSpikes(double[] from, List<double[]> pulled) {
    List<double[]> candidates = new ArrayList<>(pulled);
    candidates.add(from);
    Stream.generate(search::draw).limit(SCATTERED).forEach(candidates::add);
    Point best = new Point(search.best.values(), Double.POSITIVE_INFINITY);
    for (double[] values : candidates) {
      double loss = search.score(Stage.SPIKES, values, Detail.LOSS, best.loss()).loss;
      best = best.orBetter(new Point(values, loss));
    }
    return minimise(Stage.SPIKES, best.values(), new Effort(30, 0.02, 3, 0)).values();
  }

  /** Over a short time, neither phase errors nor sensitivities can grow large. */
  private double[] growHorizon(double[] from) {
    double[] values = from;
    for (double horizon : HORIZONS) {
      Effort effort = new Effort(8, 0.03, 2, horizon * reference.leaving(EXPLAINED / 3));
      values = minimise(Stage.upTo(horizon), values, effort).values();
    }
    return values;
  }

  /** Roughly fits the free run, and tells whether the data are now explained. */
  private boolean descend(double[] from) {
    double loss = search.loss(Stage.FREE, from);
    // Where spikes are out of step, the squared error only leads to a model without any.
    boolean hopeless = maySwitchToSpikes && loss > reference.leaving(0.5);
    if (!hopeless && !evaluator.hasResiduals()) {
      loss = Lbfgs.roughly(search, from);
    } else if (!hopeless && loss > explained) {
      loss = minimise(Stage.FREE, from, new Effort(20, 0.02, 2, Math.max(0, explained))).loss();
    }
    reached = Math.min(reached, loss);
    search.endsOnSpikes = maySwitchToSpikes && !isExplained() && !followsSpikes();
    return isExplained();
  }

  private boolean followsSpikes() {
    return Double.isFinite(search.best.loss()) && evaluator.followsSpikes(search.best.values());
  }

  private void polish() {
    if (!evaluator.hasResiduals()) {
      Lbfgs.run(search, search.best.values());
      return;
    }
    double floor = evaluator.isPlain ? NEARLY_PERFECT * reference.flat() : 0;
    boolean noisy = reference.noise() > floor / 1e3;
    if (noisy || search.best.loss() > floor) {
      minimise(Stage.FREE, search.best.values(), new Effort(60, 1e-4, 3, noisy ? 0 : floor));
    }
    if (!noisy && search.best.loss() <= floor) {
      // Exact data can be met to rounding, unless the steps have begun to crawl along a valley.
      minimise(Stage.FREE, search.best.values(), new Effort(10, 0.5, 1, 1e-12 * floor));
    }
  }

  private boolean isExplained() {
    return search.best.loss() <= explained;
  }

  private Point minimise(Stage stage, double[] from, Effort effort) {
    return LevenbergMarquardt.minimise(search, stage, from, effort);
  }
}

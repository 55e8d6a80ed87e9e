package org.dualcable.tuning.fit.internal.strategy;

import java.util.List;
import org.dualcable.tuning.fit.internal.loss.Evaluator;
import org.dualcable.tuning.fit.internal.loss.ReferenceLosses;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.loss.TargetTrace;
import org.dualcable.tuning.fit.internal.optimise.Descent;
import org.dualcable.tuning.fit.internal.optimise.Lbfgs;
import org.dualcable.tuning.fit.internal.optimise.Scorer;
import org.dualcable.tuning.fit.internal.optimise.Search;

/** Fits a sum of squares, or a loss of the user's own: one start, and then a {@link Pool}. */
final class TraceFit implements Pool.Method {
  /**
   * A free run explains the data if it leaves this fraction of their variance, beyond the noise.
   */
  private static final double EXPLAINED = 0.003;

  /** Below this fraction, what is left may be only the error of the time step. */
  private static final double NEARLY_PERFECT = 1e-5;

  /** The simulations of a leg, and of one that has room for all the stages of a pull. */
  private static final int LEG = 30;

  private static final int PULLED_LEG = 80;

  /** Until the polish, a descent ends once it gains less than this fraction in three iterations. */
  private static final double WORTHWHILE = 0.003;

  private final Search search;
  private final Evaluator evaluator;
  private final ReferenceLosses reference;
  private final boolean canPull;
  private final double explained;

  TraceFit(Search search) {
    this.search = search;
    evaluator = search.evaluator;
    List<TargetTrace> all = evaluator.targets.stream().map(each -> each.series).toList();
    reference = ReferenceLosses.of(evaluator.targets);
    canPull = all.stream().anyMatch(TargetTrace::isRecordedVoltage);
    boolean hasOwnLoss = all.stream().anyMatch(TargetTrace::hasOwnLoss);
    boolean hasTrace = all.stream().anyMatch(TargetTrace::comparesSamples);
    // Features are met when they are within their tolerances. A user's loss has no known scale.
    explained =
        hasOwnLoss
            ? Double.NEGATIVE_INFINITY
            : (hasTrace ? reference.leaving(EXPLAINED) : 0) + (evaluator.isPlain ? 0 : 1);
  }

  boolean isExplained() {
    return search.best.loss() <= explained;
  }

  /** The start that the user gave, which is usually enough. */
  void first(double[] from) {
    double[] pulled =
        canPull ? new Relaxation(search, search, reference, from).run(evaluator.canCoarsen) : from;
    descend(search, pulled, LEG / 2);
  }

  /** To the bottom of the best point's basin. */
  void polish() {
    if (!evaluator.hasResiduals()) {
      Lbfgs.run(search, search.axes, search.best.values());
      return;
    }
    double floor = evaluator.isPlain ? NEARLY_PERFECT * reference.flat() : 0;
    boolean noisy = reference.noise() > floor / 1e3;
    if (noisy || search.best.loss() > floor) {
      minimise(search, search.best.values(), new Descent.Effort(60, 1e-4, 3, noisy ? 0 : floor));
    }
    if (!noisy && search.best.loss() <= floor) {
      // Exact data can be met to rounding, unless the steps have begun to crawl along a valley.
      minimise(search, search.best.values(), new Descent.Effort(10, 0.5, 1, 1e-12 * floor));
    }
  }

  @Override
  public Stage stage() {
    return Stage.FREE;
  }

  @Override
  public int legLength() {
    return canPull ? PULLED_LEG : LEG;
  }

  @Override
  public double enough() {
    return Math.max(explained, search.options.stopAtLoss());
  }

  @Override
  public double[] draw() {
    return search.draw();
  }

  /** A pull can do a cell's work for it, so every other start goes without. */
  @Override
  public void begin(Scorer scorer, double[] from, int number, boolean isChild) {
    boolean pulls = canPull && !isChild && number % 2 == 1;
    descend(scorer, pulls ? new Relaxation(scorer, search, reference, from).run(false) : from);
  }

  @Override
  public void descend(Scorer scorer, double[] from) {
    descend(scorer, from, Integer.MAX_VALUE);
  }

  private void descend(Scorer scorer, double[] from, int iterations) {
    double loss = scorer.loss(Stage.FREE, from);
    // Where spikes are out of step, the squared error only leads to a model without any.
    if (loss <= enough()
        || (evaluator.isPlain && evaluator.hasSpikes && loss > reference.leaving(0.5))) {
      return;
    }
    if (evaluator.hasResiduals()) {
      minimise(scorer, from, new Descent.Effort(iterations, WORTHWHILE, 3, Math.max(0, enough())));
    } else {
      Lbfgs.run(scorer, search.axes, from);
    }
  }

  private void minimise(Scorer scorer, double[] from, Descent.Effort effort) {
    new Descent(scorer, search.axes, Stage.FREE).linear(canPull).minimise(from, effort);
  }
}

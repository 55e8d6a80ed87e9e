package org.dualcable.tuning.fit.internal.strategy;

import org.dualcable.tuning.fit.internal.loss.Detail;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.ReferenceLosses;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.optimise.Descent;
import org.dualcable.tuning.fit.internal.optimise.Descent.Effort;
import org.dualcable.tuning.fit.internal.optimise.ProximalPenalty;
import org.dualcable.tuning.fit.internal.optimise.Scorer;
import org.dualcable.tuning.fit.internal.optimise.Search;

/**
 * Pulled towards the data, a model spikes and swings when they do, so its error is nearly quadratic
 * in its conductances from any start. This fits under a pull that is just strong enough, and then
 * weakens it, each fit beginning in the basin of the last.
 */
final class Relaxation {
  // Rates, 1/ms.
  private static final double FIRST_PULL = 8;
  private static final double STRONGEST = 1000;
  private static final double WEAKEST = 0.01;
  private static final double RATIO = 5;

  // Fractions of the data's variance.
  private static final double TRACKING = 0.01;
  private static final double CLOSE = 1e-5;
  private static final double IN_BASIN = 0.03;

  private static final double TETHER = 0.01;

  private final Scorer scorer;
  private final Search search;
  private final ReferenceLosses reference;
  private final ProximalPenalty tether;
  private double[] values;
  private double pull = FIRST_PULL;

  /** The search only describes the problem, and the scorer runs it. */
  Relaxation(Scorer scorer, Search search, ReferenceLosses reference, double[] start) {
    this.scorer = scorer;
    this.search = search;
    this.reference = reference;
    values = start;
    tether = new ProximalPenalty(search.axes, start, TETHER);
  }

  /**
   * Values from which to fit the free run.
   *
   * @param coarse whether to take long time steps for as long as they will do
   */
  double[] run(boolean coarse) {
    choosePull(coarse);
    descend(coarse);
    if (coarse && !inBasin(false)) {
      pull = Math.max(pull, RATIO * RATIO * WEAKEST);
      descend(false);
    }
    return values;
  }

  private void choosePull(boolean coarse) {
    double tracking = reference.leaving(TRACKING);
    while (pull < STRONGEST && !within(Stage.pulled(pull, coarse), tracking)) {
      pull *= RATIO;
    }
    while (pull <= FIRST_PULL
        && pull / RATIO > WEAKEST
        && within(Stage.pulled(pull / RATIO, coarse), tracking)) {
      pull /= RATIO;
    }
  }

  private void descend(boolean coarse) {
    Effort effort = new Effort(20, 0.02, 2, CLOSE * reference.flat());
    while (true) {
      Stage stage = Stage.pulled(pull, coarse);
      Point fitted =
          new Descent(scorer, search.axes, stage).linear(true).on(tether).minimise(values, effort);
      values = fitted.values();
      // A weaker pull seldom wins back spikes that this one has lost.
      boolean hasLostSpikes =
          search.evaluator.hasSpikes && fitted.loss() > reference.leaving(IN_BASIN);
      if (inBasin(coarse) || pull / RATIO < WEAKEST || hasLostSpikes) {
        return;
      }
      pull /= RATIO;
    }
  }

  private boolean inBasin(boolean coarse) {
    return within(search.evaluator.freeTrace(coarse), reference.leaving(IN_BASIN));
  }

  private boolean within(Stage stage, double limit) {
    return scorer.score(stage, values, Detail.LOSS, limit).isFinite();
  }
}

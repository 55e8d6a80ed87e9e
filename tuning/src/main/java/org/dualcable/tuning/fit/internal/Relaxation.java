package org.dualcable.tuning.fit.internal;

import java.util.Arrays;
import org.dualcable.tuning.fit.internal.LevenbergMarquardt.Effort;

/**
 * Pulled towards the data, a model spikes and swings when they do, so its error is nearly quadratic
 * in its conductances from any start. This fits under a pull that is just strong enough, and then
 * weakens it, each fit beginning in the basin of the last.
 */
final class Relaxation {
  private static final double FIRST_PULL = 8;
  private static final double STRONGEST = 1000;
  private static final double WEAKEST = 0.005;
  private static final double RATIO = 5;
  private static final double TRACKING = 0.01;
  private static final double CLOSE = 1e-5;
  private static final double IN_BASIN = 0.03;

  private final Search search;
  private final double noiseLoss;
  private final double flatLoss;

  Relaxation(Search search, double noiseLoss, double flatLoss) {
    this.search = search;
    this.noiseLoss = noiseLoss;
    this.flatLoss = flatLoss;
  }

  double[] from(double[] start) {
    double[] values = start;
    double pull = FIRST_PULL;
    double tracking = noiseLoss + TRACKING * flatLoss;
    while (pull < STRONGEST && !within(Stage.pulled(pull), values, tracking)) {
      pull *= RATIO;
    }
    double close = CLOSE * flatLoss;
    while (pull <= FIRST_PULL && pull / RATIO > WEAKEST && within(Stage.pulled(pull / RATIO), values, tracking)) {
      pull /= RATIO;
    }
    for (; pull > WEAKEST; pull /= RATIO) {
      Stage stage = Stage.pulled(pull);
      values = LevenbergMarquardt.minimise(search, stage, values, new Effort(20, 0.02, close)).values();
      if (within(Stage.FREE, values, noiseLoss + IN_BASIN * flatLoss)) {
        break;
      }
    }
    return values;
  }

  private boolean within(Stage stage, double[] values, double limit) {
    return search.score(stage, values, Detail.LOSS, limit).isFinite();
  }
}

package org.dualcable.tuning.fit.internal.optimise;

import org.dualcable.tuning.fit.internal.loss.Detail;
import org.dualcable.tuning.fit.internal.loss.Score;
import org.dualcable.tuning.fit.internal.loss.Stage;

/** What an optimiser asks for losses. Any call may end the optimiser, with a {@link Stop}. */
public interface Scorer {
  /** A score, which is {@link Score#FAILED} for values that diverge or a loss above the limit. */
  Score score(Stage stage, double[] values, Detail detail, double limit);

  default double loss(Stage stage, double[] values) {
    return score(stage, values, Detail.LOSS, Double.POSITIVE_INFINITY).loss;
  }
}

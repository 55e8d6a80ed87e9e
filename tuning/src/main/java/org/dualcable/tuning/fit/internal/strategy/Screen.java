package org.dualcable.tuning.fit.internal.strategy;

import java.util.Arrays;
import java.util.List;
import org.dualcable.tuning.fit.internal.loss.Detail;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.optimise.Scorer;

/**
 * Chooses a start with plain runs. Its random numbers are drawn beforehand, so it can run on any
 * thread.
 *
 * @param draws tried in turn; a NaN stands for the value of the best so far, and the first has none
 */
record Screen(List<double[]> draws) {
  /** With no more than some draws, but at least one. */
  Screen limit(int count) {
    return new Screen(draws.stream().limit(Math.max(1, count)).toList());
  }

  double[] best(Scorer scorer, Stage stage) {
    if (draws.size() == 1) {
      return draws.get(0);
    }
    Point best = new Point(draws.get(0), Double.MAX_VALUE);
    for (double[] draw : draws) {
      double[] kept = best.values();
      double[] values = new double[draw.length];
      Arrays.setAll(values, i -> Double.isNaN(draw[i]) ? kept[i] : draw[i]);
      best =
          best.orBetter(
              new Point(values, scorer.score(stage, values, Detail.LOSS, best.loss()).loss));
    }
    return best.values();
  }
}

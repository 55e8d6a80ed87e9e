package org.dualcable.tuning.fit.internal;

import java.util.List;
import org.dualcable.tuning.fit.internal.LevenbergMarquardt.Effort;

/**
 * The default way to a fit. It tries one route after another until a free run explains the data,
 * and the search keeps the best that any of them found.
 */
final class Strategy {
  /** A free run explains the data if it leaves this fraction of their variance, beyond the noise. */
  private static final double EXPLAINED = 0.003;

  /** The same for a fit so close that only the errors of the time step are left. */
  private static final double PERFECT = 1e-6;

  private static final int RESTARTS = 4;
  private static final double[] HORIZONS = {0.1, 0.17, 0.28, 0.45, 0.7};
  private static final Effort ROUGH = new Effort(15, 0.02, 0);

  private final Search search;
  private final List<Terms> targets;
  private final double noiseLoss;
  private final double flatLoss;
  private final boolean isPlain;
  private final boolean hasSpikes;

  Strategy(Search search) {
    this.search = search;
    targets = search.evaluator.targets;
    noiseLoss = targets.stream().mapToDouble(Terms::noiseLoss).sum();
    flatLoss = targets.stream().mapToDouble(Terms::flatLoss).sum();
    isPlain = targets.stream().allMatch(each -> each.series.isPlain());
    hasSpikes = targets.stream().anyMatch(each -> each.series.spikes.length > 0);
  }

  String run() {
    double[] start = search.best.values();
    for (int attempt = 0; attempt <= RESTARTS; attempt++) {
      double[] from = attempt == 0 ? start : search.draw();
      double[] pulled = new Relaxation(search, noiseLoss, flatLoss).from(from);
      finish(pulled);
      if (explained()) break;
      if (hasSpikes) {
        finish(LevenbergMarquardt.minimise(search, Stage.SPIKES, pulled, ROUGH).values());
        if (explained()) break;
      }
      double[] values = from;
      for (double horizon : HORIZONS) {
        values = LevenbergMarquardt.minimise(search, Stage.upTo(horizon), values, new Effort(8, 0.05, horizon * (noiseLoss + 1e-3 * flatLoss))).values();
      }
      finish(values);
      if (explained()) break;
    }
    return "the loss no longer fell";
  }

  private boolean explained() {
    return search.best.loss() <= 2 * noiseLoss + EXPLAINED * flatLoss;
  }

  private void finish(double[] from) {
    Point rough = LevenbergMarquardt.minimise(search, Stage.FREE, from, new Effort(15, 0.02, 2 * noiseLoss + EXPLAINED * flatLoss));
    if (explained()) {
      LevenbergMarquardt.minimise(search, Stage.FREE, rough.values(), new Effort(60, 1e-4, PERFECT * flatLoss));
    }
  }
}

package org.dualcable.tuning.fit.internal;

import org.dualcable.tuning.fit.internal.LevenbergMarquardt.Effort;

/**
 * The last stage for spikes that the model cannot follow sample by sample. The loss jumps wherever
 * a spare spike comes or goes, and a descent stops at the first such step up. So this walks on over
 * them, with Gauss-Newton steps that need not go down, and the search keeps the best point that it
 * passed.
 */
final class SpikeFinish {
  private static final int STEPS = 20;
  private static final double TETHER = 0.01;

  /** A step is taken if the loss stays under this many times the best. */
  private static final double LENIENCE = 1.25;

  private static final double LONGEST = 0.5;
  private static final double SHORTEST = 0.01;

  private final Search search;

  SpikeFinish(Search search) {
    this.search = search;
  }

  /**
   * Where the model is wrong, the pull drags parameters far off, to mend a spike's shape at the
   * cost of the count. So a descent from the start goes first.
   */
  void run(double[] start) {
    Tether tether = new Tether(search.axes, start, TETHER);
    LevenbergMarquardt.minimise(search, Stage.SPIKES, start, new Effort(20, 0.03, 2, 0), tether);
    double[] values = search.bestSpikes.values();
    double radius = LONGEST / 2;
    for (int step = 0; step < STEPS; step++) {
      Score here = search.score(Stage.SPIKES, values, Detail.CURVATURE, Double.MAX_VALUE);
      if (!here.isFinite()) {
        break;
      }
      Quadratic quadratic = new Quadratic(search.axes, values, here);
      double limit = LENIENCE * search.bestSpikes.loss();
      double[] next = search.bestSpikes.values();
      for (; radius >= SHORTEST; radius /= 2.5) {
        double[] trial = quadratic.valuesAfter(quadratic.step(radius));
        double loss = search.score(Stage.SPIKES, trial, Detail.LOSS, limit).loss;
        if (loss <= limit) {
          next = trial;
          radius *= loss < here.loss ? 1.6 : 0.7;
          break;
        }
      }
      values = next;
      radius =
          radius < SHORTEST
              ? LONGEST * search.random.nextDouble(0.1, 1)
              : Math.min(radius, LONGEST);
    }
    Effort effort = new Effort(10, 0.005, 2, 0);
    LevenbergMarquardt.minimise(search, Stage.SPIKES, search.bestSpikes.values(), effort);
  }
}

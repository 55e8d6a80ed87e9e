package org.dualcable.tuning.fit.internal.strategy;

import org.dualcable.tuning.fit.internal.loss.Detail;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.Score;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.optimise.GaussNewton;
import org.dualcable.tuning.fit.internal.optimise.LevenbergMarquardt;
import org.dualcable.tuning.fit.internal.optimise.LevenbergMarquardt.Effort;
import org.dualcable.tuning.fit.internal.optimise.ProximalPenalty;
import org.dualcable.tuning.fit.internal.optimise.Search;
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;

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

  /** Further walks follow for as long as each leaves at most this fraction of the loss. */
  private static final double WORTHWHILE = 0.9;

  private static final int ROUNDS = 4;
  private static final int NEIGHBOURS = 20;

  /** How far a neighbour lies along each axis, at most. */
  private static final double HOP = 0.15;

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
    ProximalPenalty tether = new ProximalPenalty(search.axes, start, TETHER);
    LevenbergMarquardt.minimise(search, Stage.SPIKES, start, new Effort(20, 0.03, 2, 0), tether);
    walk(search.bestSpikes);
    polish();
    for (int round = 0; round < ROUNDS; round++) {
      double before = search.bestSpikes.loss();
      walk(neighbour());
      if (search.bestSpikes.loss() > WORTHWHILE * before) {
        break;
      }
    }
  }

  /** The best of some random points near the best, since a walk can be caught between jumps. */
  private Point neighbour() {
    double[] centre = search.bestSpikes.values();
    Point chosen = new Point(centre, Double.POSITIVE_INFINITY);
    for (int draw = 0; draw < NEIGHBOURS; draw++) {
      double[] values = new double[centre.length];
      for (int i = 0; i < values.length; i++) {
        ParameterScale axis = search.axes.get(i);
        values[i] = axis.value(axis.coordinate(centre[i]) + search.random.nextDouble(-HOP, HOP));
      }
      double loss = search.score(Stage.SPIKES, values, Detail.LOSS, chosen.loss()).loss;
      chosen = chosen.orBetter(new Point(values, loss));
    }
    return chosen;
  }

  private void walk(Point from) {
    Point lowest = from;
    double[] values = from.values();
    double radius = LONGEST / 2;
    for (int step = 0; step < STEPS; step++) {
      Score here = search.score(Stage.SPIKES, values, Detail.CURVATURE, Double.MAX_VALUE);
      if (!here.isFinite()) {
        break;
      }
      lowest = lowest.orBetter(new Point(values, here.loss));
      GaussNewton quadratic = new GaussNewton(search.axes, values, here);
      double limit = LENIENCE * lowest.loss();
      double[] next = lowest.values();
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
  }

  private void polish() {
    Effort effort = new Effort(10, 0.005, 2, 0);
    LevenbergMarquardt.minimise(search, Stage.SPIKES, search.bestSpikes.values(), effort);
  }
}

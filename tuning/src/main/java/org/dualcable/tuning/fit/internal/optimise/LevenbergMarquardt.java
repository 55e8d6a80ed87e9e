package org.dualcable.tuning.fit.internal.optimise;

import org.dualcable.tuning.fit.internal.loss.Detail;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.Score;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.math.ArrayMath;

/**
 * Levenberg-Marquardt, with the damping set by a trust radius. A radius means the same however
 * large the sensitivities have grown, so a rejected step is always followed by a shorter one. Trial
 * steps run without sensitivities, and stop as soon as they have lost.
 */
public final class LevenbergMarquardt {
  /**
   * When to stop.
   *
   * @param tolerance the fraction of the loss that a step must gain to be worth another
   * @param patience how many steps in a row may gain less
   * @param enough a loss that needs no improving
   */
  public record Effort(int iterations, double tolerance, int patience, double enough) {}

  private static final double FIRST_RADIUS = 1;
  private static final double MAX_RADIUS = 4;
  private static final double MIN_RADIUS = 1e-9;
  private static final int MAX_REJECTIONS = 8;

  private final Search search;
  private final Stage stage;
  private final Effort effort;
  private final ProximalPenalty tether;
  private double radius = FIRST_RADIUS;
  private Point point;

  private LevenbergMarquardt(
      Search search, Stage stage, double[] from, Effort effort, ProximalPenalty tether) {
    this.tether = tether;
    this.search = search;
    this.stage = stage;
    this.effort = effort;
    point = new Point(from, Double.POSITIVE_INFINITY);
  }

  public static String run(Search search, double[] from) {
    minimise(search, Stage.FREE, from, new Effort(500, 1e-6, 3, 0));
    return "the loss no longer fell";
  }

  /** The loss is infinite if the first run, or its sensitivities, did not stay finite. */
  public static Point minimise(Search search, Stage stage, double[] from, Effort effort) {
    return minimise(search, stage, from, effort, new ProximalPenalty(search.axes, from, 0));
  }

  /** The same on a tether, whose factor is part of the loss. */
  public static Point minimise(
      Search search, Stage stage, double[] from, Effort effort, ProximalPenalty tether) {
    return new LevenbergMarquardt(search, stage, from, effort, tether).minimise();
  }

  private Point minimise() {
    int slowSteps = 0;
    for (int iteration = 0; iteration < effort.iterations(); iteration++) {
      Score score = search.score(stage, point.values(), Detail.CURVATURE, Double.MAX_VALUE);
      if (!score.isFinite()) {
        break;
      }
      score = tether.apply(point.values(), score);
      point = new Point(point.values(), score.loss);
      GaussNewton quadratic = new GaussNewton(search.axes, point.values(), score);
      double promised = quadratic.gain(quadratic.step(FIRST_RADIUS));
      double worthwhile = effort.tolerance() * score.loss;
      if (score.loss <= effort.enough() || promised <= worthwhile / 10 || !advance(quadratic)) {
        break;
      }
      double gained = score.loss - point.loss();
      slowSteps = gained < worthwhile ? slowSteps + 1 : 0;
      boolean arrived = Math.abs(promised - gained) < worthwhile && promised < 3 * worthwhile;
      if (arrived || slowSteps == effort.patience() || point.loss() <= effort.enough()) {
        break;
      }
    }
    return point;
  }

  /** Moves to a lower loss, if a step can be found that has one. */
  private boolean advance(GaussNewton quadratic) {
    for (int trial = 0; trial < MAX_REJECTIONS && radius > MIN_RADIUS; trial++) {
      double[] step = quadratic.step(radius);
      double promised = quadratic.gain(step);
      if (!(promised > 1e-3 * effort.tolerance() * point.loss())) {
        return false;
      }
      double[] values = quadratic.valuesAfter(step);
      double factor = tether.factor(values);
      double loss = factor * search.score(stage, values, Detail.LOSS, point.loss() / factor).loss;
      double length = ArrayMath.norm(step);
      if (loss < point.loss()) {
        double agreement = (point.loss() - loss) / promised;
        if (agreement > 0.6) {
          radius = Math.min(MAX_RADIUS, Math.max(radius, 2 * length));
        } else if (agreement < 0.25) {
          radius = length / 2;
        }
        point = new Point(values, loss);
        return true;
      }
      radius = length / (trial < 2 ? 2.5 : 5);
    }
    return false;
  }
}

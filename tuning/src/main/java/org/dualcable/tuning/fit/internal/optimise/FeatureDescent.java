package org.dualcable.tuning.fit.internal.optimise;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.dualcable.tuning.fit.internal.loss.Detail;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.Score;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.math.Lazy;
import org.dualcable.tuning.fit.internal.math.Residual;

/**
 * A trust-region descent on z-scores, one iteration at a time. An iteration takes the slopes once,
 * on coarse steps, and then tries a few steps with plain runs, each corrected by the last.
 */
public final class FeatureDescent {
  private static final double MAX_RADIUS = 4;
  private static final double MIN_RADIUS = 0.015;
  private static final int TRIALS = 6;

  /** A trial is cut short once its loss is this many times the present one. */
  private static final double HOPELESS = 2;

  /** After a gain, another trial must promise this fraction more. */
  private static final double FURTHER = 0.25;

  /** An iteration that gains less than this fraction is slow, and so many in a row end it. */
  private static final double SLOW = 0.01;

  private static final int PATIENCE = 3;

  private final Search search;
  private final Stage stage;
  private final Stage ofSlopes;
  private Point point;
  private Supplier<List<Residual>> residuals;
  private double radius;
  private int slowSteps;

  /** From values whose score in the stage is known. */
  public FeatureDescent(Search search, Stage stage, double[] from, Score score, double radius) {
    this.search = search;
    this.stage = stage;
    this.radius = radius;
    ofSlopes = search.evaluator.canCoarsen ? stage.coarsened() : stage;
    point = new Point(from, score.loss);
    residuals = residualsOf(from, score);
  }

  /** The best so far. */
  public Point point() {
    return point;
  }

  public boolean hasEnded() {
    return slowSteps >= PATIENCE || radius < MIN_RADIUS || !Double.isFinite(point.loss());
  }

  public void iterate() {
    Point here = point;
    double[] values = here.values();
    Score slopes = search.score(ofSlopes, values, Detail.RESIDUALS, Double.MAX_VALUE);
    if (!slopes.isFinite()) {
      radius = 0;
      return;
    }
    Supplier<List<Residual>> exact = residuals;
    Supplier<LinearModel> model =
        Lazy.of(
            () -> {
              Score whole = search.whole(ofSlopes, values, Detail.RESIDUALS, slopes);
              LinearModel own = new LinearModel(search.axes, values, whole);
              return ofSlopes.equals(stage) ? own : own.startingFrom(exact.get());
            });
    double reached = 0;
    for (int trial = 0; trial < TRIALS && radius >= MIN_RADIUS; trial++) {
      Supplier<LinearModel> present = model;
      double[] plan = search.recall(() -> present.get().plan(radius));
      double[] tried = Arrays.copyOf(plan, values.length);
      double length = plan[values.length];
      double forecast = plan[values.length + 1];
      double gained = here.loss() - point.loss();
      if (!(forecast > (1 + FURTHER) * gained + SLOW / 5 * here.loss()) || !(length > 0)) {
        radius = gained > 0 ? radius : radius / 2;
        break;
      }
      Score score = search.score(stage, tried, Detail.LOSS, HOPELESS * here.loss());
      Supplier<List<Residual>> found = residualsOf(tried, score);
      if (score.loss < point.loss()) {
        boolean agrees = here.loss() - score.loss > 0.5 * forecast;
        point = new Point(tried, score.loss);
        residuals = found;
        radius = agrees ? Math.min(MAX_RADIUS, Math.max(radius, 1.6 * length)) : length;
        reached = length;
      } else if (gained > 0) {
        radius = reached;
        break;
      } else {
        radius = length * (trial == 0 && score.isFinite() ? 0.7 : 0.4);
      }
      double next = radius;
      model =
          score.isFinite()
              ? Lazy.of(() -> present.get().correctedBy(tried, found.get(), next))
              : present;
    }
    slowSteps = point.loss() > (1 - SLOW) * here.loss() ? slowSteps + 1 : 0;
  }

  /**
   * Where the slopes at some values lead within a radius, untried. A descent stops where a spike
   * comes or goes and the loss jumps; this steps over.
   */
  public static double[] leap(Search search, Stage stage, double[] values, double radius) {
    Score slopes = search.score(stage, values, Detail.RESIDUALS, Double.MAX_VALUE);
    if (!slopes.isFinite()) {
      return values;
    }
    Supplier<Score> whole = () -> search.whole(stage, values, Detail.RESIDUALS, slopes);
    return Arrays.copyOf(
        search.recall(() -> new LinearModel(search.axes, values, whole.get()).plan(radius)),
        values.length);
  }

  private Supplier<List<Residual>> residualsOf(double[] values, Score score) {
    return Lazy.of(() -> search.whole(stage, values, Detail.LOSS, score).residuals.orElseThrow());
  }
}

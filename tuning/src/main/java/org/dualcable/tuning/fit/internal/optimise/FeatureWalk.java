package org.dualcable.tuning.fit.internal.optimise;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.dualcable.tuning.fit.internal.loss.Detail;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.Score;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.math.Lazy;
import org.dualcable.tuning.fit.internal.math.Residual;
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;

/**
 * A descent for a loss that jumps wherever one of many spikes comes or goes. There a {@link
 * FeatureDescent} stops at the first jump. This one may climb a little, and each step minimises the
 * parabolas of the last few points together with its own. Their sum is a smoothed loss: it keeps
 * the slopes on which they agree, and is stiff in the directions in which they do not.
 */
public final class FeatureWalk {
  /** How many earlier points count, and each one's weight over that of the next. */
  private static final int REMEMBERED = 8;

  private static final double FADING = 0.85;

  /** Each step begins with a radius between these. */
  private static final double LEAST_RADIUS = 0.3;

  private static final double MAX_RADIUS = 2;
  private static final int TRIALS = 6;

  /** A step may raise the loss by this factor. A trial is cut short at the second. */
  private static final double CLIMB = 1.25;

  private static final double HOPELESS = 2;

  /** It ends after this many steps that have not lowered its best loss by this fraction. */
  private static final int PATIENCE = 16;

  private static final double WORTHWHILE = 0.02;

  /** Or after two whose parabolas promised less than this fraction. */
  private static final double ARRIVED = 1e-3;

  /** Untied, values that the data leave open drift to extremes that fail at other currents. */
  private static final double TETHER = 0.003;

  /** A point, and the gradient and curvature of its whole loss. */
  private record Visit(Point point, Supplier<Score> parabola) {}

  private final Search search;
  private final Stage stage;
  private final ProximalPenalty tether;
  private final Deque<Visit> visits = new ArrayDeque<>();
  private Point here;
  private Point best;
  private double radius = 1;
  private double milestone;
  private int fruitless;
  private boolean hasArrived;

  /** From a point with its loss in the stage. */
  public FeatureWalk(Search search, Stage stage, Point from) {
    this.search = search;
    this.stage = stage;
    tether = new ProximalPenalty(search.axes, from.values(), TETHER);
    here = from;
    best = from;
    milestone = from.loss();
  }

  /** The best so far. */
  public Point best() {
    return best;
  }

  public boolean hasEnded() {
    return fruitless >= PATIENCE || !Double.isFinite(best.loss());
  }

  public void step() {
    Point from = here;
    Score slopes = search.score(stage, from.values(), Detail.RESIDUALS, Double.MAX_VALUE);
    if (slopes.isFinite()) {
      Supplier<Score> whole =
          Lazy.of(() -> search.whole(stage, from.values(), Detail.RESIDUALS, slopes));
      List<Visit> earlier = List.copyOf(visits);
      move(
          Lazy.of(
              () ->
                  new LinearModel(
                      search.axes, from.values(), with(earlier, from.values(), whole.get()))));
      visits.addFirst(new Visit(from, Lazy.of(() -> parabola(whole.get()))));
      if (visits.size() > REMEMBERED) {
        visits.removeLast();
      }
    } else {
      here = best;
    }
    best = best.orBetter(here);
    boolean hasGained = best.loss() < (1 - WORTHWHILE) * milestone;
    milestone = hasGained ? best.loss() : milestone;
    fruitless = hasGained ? 0 : fruitless + (hasArrived ? PATIENCE / 2 : 1);
  }

  /** To the first trial that is better, or else to the least bad of a few. */
  private void move(Supplier<LinearModel> first) {
    int size = here.values().length;
    Point next = new Point(here.values(), Double.POSITIVE_INFINITY);
    Supplier<LinearModel> model = first;
    for (int trial = 0; trial < TRIALS; trial++) {
      Supplier<LinearModel> present = model;
      double[] plan = search.recall(() -> present.get().plan(radius));
      double[] tried = Arrays.copyOf(plan, size);
      hasArrived = trial == 0 && plan[size + 1] < ARRIVED * here.loss();
      Score score = search.score(stage, tried, Detail.LOSS, HOPELESS * here.loss());
      next = next.orBetter(new Point(tried, score.loss));
      if (score.loss < here.loss()) {
        radius = Math.min(MAX_RADIUS, 1.4 * radius);
        break;
      }
      boolean mayClimb = trial > 0 || radius <= LEAST_RADIUS;
      double shorter = Math.min(radius, plan[size]) * (trial < 2 ? 0.6 : 0.4);
      radius = shorter;
      if (!(shorter > 0) || (mayClimb && next.loss() < CLIMB * here.loss())) {
        break;
      }
      if (score.isFinite()) {
        Supplier<Score> found = () -> search.whole(stage, tried, Detail.LOSS, score);
        model =
            Lazy.of(
                () ->
                    present.get().correctedBy(tried, found.get().residuals.orElseThrow(), shorter));
      }
    }
    radius = Math.max(radius, LEAST_RADIUS);
    here = Double.isFinite(next.loss()) ? next : best;
  }

  /** The z-scores of a score, as part of its gradient and curvature. */
  private static Score parabola(Score score) {
    double[] gradient = score.gradient.clone();
    double[] curvature = score.curvature.clone();
    for (Residual each : score.residuals.orElseThrow()) {
      each.addTo(gradient, curvature, each.z());
    }
    return new Score(score.loss, gradient, curvature, Optional.empty(), 0);
  }

  /** The score at some values, plus earlier parabolas, which hold in the axes' coordinates. */
  private Score with(List<Visit> earlier, double[] values, Score score) {
    int size = values.length;
    double[] gradient = score.gradient.clone();
    double[] curvature = score.curvature.clone();
    double[] change = new double[size];
    double[] stretch = new double[size];
    double weight = 1;
    double total = 1;
    for (Visit visit : earlier) {
      weight *= FADING;
      total += weight;
      for (int i = 0; i < size; i++) {
        ParameterScale axis = search.axes.get(i);
        double then = visit.point.values()[i];
        change[i] = axis.unitAt(then) * (axis.coordinate(values[i]) - axis.coordinate(then));
        stretch[i] = axis.unitAt(then) / axis.unitAt(values[i]);
      }
      Score parabola = visit.parabola.get();
      for (int i = 0; i < size; i++) {
        gradient[i] += weight * stretch[i] * parabola.gradient[i];
        for (int j = 0; j < size; j++) {
          double bend = weight * stretch[i] * parabola.curvature[i * size + j];
          gradient[i] += bend * change[j];
          curvature[i * size + j] += bend * stretch[j];
        }
      }
    }
    tether.addTo(gradient, curvature, values, total * score.loss);
    return new Score(score.loss, gradient, curvature, score.residuals, 0);
  }
}

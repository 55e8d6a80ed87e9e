package org.dualcable.tuning.fit.internal.optimise;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.dualcable.tuning.fit.internal.loss.Detail;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.Score;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.math.Residual;
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;
import org.jspecify.annotations.Nullable;

/**
 * A bounded trust-region Gauss-Newton descent: Levenberg-Marquardt, with the damping set by a
 * radius. Each iteration takes the slopes once, and then tries steps with plain runs, which stop as
 * soon as they have lost. A z-score enters by the parabola that touches its loss from above.
 */
public final class Descent {
  /**
   * When to stop.
   *
   * @param tolerance the fraction of the loss that is worth gaining
   * @param patience how many iterations in a row may together gain less
   * @param enough a loss that needs no improving
   */
  public record Effort(int iterations, double tolerance, int patience, double enough) {
    public Effort until(double loss) {
      return new Effort(iterations, tolerance, patience, loss);
    }
  }

  private static final double FIRST_RADIUS = 1;
  private static final double MAX_RADIUS = 4;
  private static final int TRIALS = 8;

  /** The sum of the changes in |z| that makes a change in a parameter noticeable. */
  private static final double NOTICEABLE = 4;

  /**
   * When it climbs: the factor by which a step may raise the loss, and the radii that it keeps to.
   */
  private static final double CLIMB = 1.25;

  private static final double LEAST_CLIMBING = 0.3;
  private static final double MOST_CLIMBING = 2;

  /** A value whose slope is infinite, as at the foot of a root, is moved this far off its bound. */
  private static final double NUDGE = 1e-4;

  private final Scorer scorer;
  private final List<ParameterScale> axes;
  private final Stage stage;
  private boolean climbs;
  private @Nullable SlopeMemory memory;
  private boolean inLogarithms = true;

  private ProximalPenalty tether = ProximalPenalty.NONE;
  private double radius = FIRST_RADIUS;

  /** With the loss times the tether's factor. */
  private Point here = new Point(new double[0], Double.POSITIVE_INFINITY);

  /** A descent that stays on the walls of derived bounds never has to find its way back. */
  private UnaryOperator<double[]> inside = UnaryOperator.identity();

  private boolean hasSlopes = true;

  public Descent(Scorer scorer, List<ParameterScale> axes, Stage stage) {
    this.scorer = scorer;
    this.axes = axes;
    this.stage = stage;
  }

  /** Levenberg-Marquardt on the free run. It says in words why it ended. */
  public static String run(Search search, double[] from) {
    Descent descent = new Descent(search, search.axes, Stage.FREE).linear(true);
    descent.inside = search::inside;
    descent.minimise(from, new Effort(500, 1e-6, 3, 0));
    return descent.hasSlopes ? "the loss no longer fell" : "the sensitivities were not finite";
  }

  /** With a penalty for leaving some values. */
  public Descent on(ProximalPenalty penalty) {
    tether = penalty;
    return this;
  }

  /**
   * For a loss that jumps wherever one of many spikes comes or goes. Steps may then raise it a
   * little, and follow the slopes of the last few points together.
   */
  public Descent climbing() {
    climbs = true;
    memory = new SlopeMemory(axes);
    return this;
  }

  /**
   * Whether steps are linear in the values, even on a log axis. Currents add, so the valleys of a
   * voltage trace's loss are straight in conductances. Features and rates follow their logarithms.
   */
  public Descent linear(boolean isLinear) {
    inLogarithms = !isLinear;
    return this;
  }

  /** The best point, whose loss is infinite if no run with sensitivities stayed finite. */
  public Point minimise(double[] from, Effort effort) {
    here = new Point(from, Double.POSITIVE_INFINITY);
    Point best = here;
    double milestone = Double.POSITIVE_INFINITY;
    for (int iteration = 0, idle = 0;
        iteration < effort.iterations() && idle < effort.patience();
        iteration++) {
      Score slopes = slopes();
      if (!slopes.isFinite()) {
        hasSlopes = false;
        break;
      }
      double before = here.loss();
      best = best.orBetter(here);
      milestone = iteration == 0 ? before : milestone;
      GaussNewton model = model(slopes);
      double promised = model.gain(model.step(FIRST_RADIUS));
      double worthwhile = effort.tolerance() * before;
      if (before <= effort.enough() || promised <= worthwhile / 10 || !advance(model, worthwhile)) {
        break;
      }
      best = best.orBetter(here);
      // The parabola was right, and had little to give: another one is not worth its slopes.
      boolean hasArrived =
          !climbs
              && Math.abs(promised - (before - here.loss())) < worthwhile
              && promised < 3 * worthwhile;
      if (hasArrived || best.loss() <= effort.enough()) {
        break;
      }
      idle = best.loss() < (1 - effort.tolerance()) * milestone ? 0 : idle + 1;
      milestone = idle == 0 ? best.loss() : milestone;
    }
    return best;
  }

  /**
   * Where the slopes lead within a radius, untried. It crosses jumps that are too high to climb.
   */
  public double[] leap(double[] from, double length) {
    here = new Point(from, Double.POSITIVE_INFINITY);
    Score slopes = slopes();
    if (!slopes.isFinite()) {
      return from;
    }
    GaussNewton model = model(slopes);
    return model.valuesAfter(model.step(length));
  }

  /** Those at the present point, or just off its bounds if they are not finite there. */
  private Score slopes() {
    double[] values = here.values();
    Score score = scorer.score(stage, values, Detail.CURVATURE, Double.MAX_VALUE);
    if (!score.isFinite()) {
      values = offBounds(values);
      score =
          Arrays.equals(values, here.values())
              ? score
              : scorer.score(stage, values, Detail.CURVATURE, Double.MAX_VALUE);
    }
    here = new Point(values, tether.factor(values) * score.loss);
    return score;
  }

  private double[] offBounds(double[] values) {
    double[] moved = values.clone();
    for (int i = 0; i < values.length; i++) {
      ParameterScale axis = axes.get(i);
      int side = values[i] == axis.max() ? -1 : values[i] == axis.min() || values[i] == 0 ? 1 : 0;
      moved[i] = axis.clamp(values[i] + side * NUDGE * axis.unitAt(values[i]));
    }
    return moved;
  }

  private GaussNewton model(Score slopes) {
    double[] values = here.values();
    Parabola parabola = new Parabola(slopes.gradient, slopes.curvature).copy();
    double earlier = memory == null ? 0 : memory.addTo(parabola, values);
    tether.addTo(parabola, values, (1 + earlier) * slopes.loss);
    List<Residual> residuals = slopes.residuals.orElse(List.of());
    return new GaussNewton(
        residuals.isEmpty() ? axes : around(values, residuals), values, parabola, inLogarithms);
  }

  /** The axes for one step, on which a value that has fallen to nothing can grow back. */
  private List<ParameterScale> around(double[] values, List<Residual> residuals) {
    List<ParameterScale> local = new ArrayList<>();
    for (int i = 0; i < values.length; i++) {
      double effect = 0;
      for (Residual each : residuals) {
        effect += each.weight() * Math.abs(each.row()[i + 1]);
      }
      local.add(axes.get(i).around(values[i], NOTICEABLE / effect));
    }
    return local;
  }

  /** Moves to the first trial that is better, or if it climbs to one that is not much worse. */
  private boolean advance(GaussNewton model, double worthwhile) {
    radius = climbs ? Math.max(radius, LEAST_CLIMBING) : radius;
    double ceiling = (climbs ? CLIMB : 1) * here.loss();
    Point next = new Point(here.values(), Double.POSITIVE_INFINITY);
    for (int trial = 0; trial < TRIALS; trial++) {
      double[] step = model.step(radius);
      if (!(model.gain(step) > 1e-3 * worthwhile)) {
        break;
      }
      double[] values = inside.apply(model.valuesAfter(step));
      double factor = tether.factor(values);
      next =
          next.orBetter(
              new Point(
                  values,
                  factor * scorer.score(stage, values, Detail.LOSS, ceiling / factor).loss));
      double agreement = (here.loss() - next.loss()) / model.gain(step);
      boolean mayClimb = trial > 0 || radius <= LEAST_CLIMBING;
      radius = nextRadius(ArrayMath.norm(step), agreement, trial);
      if (agreement > 0 || (mayClimb && next.loss() < ceiling)) {
        here = next;
        return true;
      }
    }
    return false;
  }

  /** After a step that gained this fraction of what it promised. */
  private double nextRadius(double length, double agreement, int trial) {
    if (!(agreement > 0)) {
      return length * (climbs ? 0.6 : 0.4) * (trial < 2 ? 1 : 0.6);
    }
    if (climbs) {
      return Math.min(MOST_CLIMBING, 1.4 * radius);
    }
    return agreement > 0.6
        ? Math.min(MAX_RADIUS, Math.max(radius, 2 * length))
        : agreement < 0.25 ? length / 2 : radius;
  }
}

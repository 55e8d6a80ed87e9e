package org.dualcable.tuning.fit.internal.strategy;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.optimise.Descent;
import org.dualcable.tuning.fit.internal.optimise.Leg;
import org.dualcable.tuning.fit.internal.optimise.ProximalPenalty;
import org.dualcable.tuning.fit.internal.optimise.Scorer;
import org.dualcable.tuning.fit.internal.optimise.Search;

/**
 * Fits z-scores: a {@link Pool} on coarse steps, a robust choice, and a polish on the model's own.
 */
final class FeatureFit implements Pool.Method {
  /** A loss that leaves nothing to gain: that of one feature a tenth of a deviation off. */
  private static final double MET = 0.02;

  /** Untied, values that the data leave open drift to extremes that fail at other currents. */
  private static final double TETHER = 0.003;

  /**
   * The simulations of the polish, and of the whole end, which has at most a share of the budget.
   */
  private static final int POLISH = 12;

  private static final int CLOSING = POLISH + 6 * Robustness.COST + 2;
  private static final int CLOSING_SHARE = 8;

  /** A descent ends when this many iterations have together gained less than this fraction. */
  private static final Descent.Effort DESCENT = new Descent.Effort(Integer.MAX_VALUE, 0.01, 2, 0);

  private static final Descent.Effort CLIMB = new Descent.Effort(Integer.MAX_VALUE, 0.02, 16, 0);

  private final Pool pool;
  private final Search search;
  private final Stage exact;
  private final Draws draws;
  private final int budget;
  private final boolean onCoarseMesh;

  /**
   * Whether the targets ask for the firing of recordings. Where it only stands in for a trace, the
   * model can follow the data, and plain descents get there more often.
   */
  private final boolean climbs;

  /** For the loss of a stage, with some starts that come first. */
  FeatureFit(Search search, Stage stage, List<double[]> starts, int budget) {
    this.search = search;
    exact = stage;
    draws = new Draws(search);
    this.budget = budget;
    onCoarseMesh = stage.equals(Stage.FREE) && Budget.needsCoarseMesh(search.evaluator.problem);
    climbs = stage.equals(Stage.FREE) && search.evaluator.comparesFiring;
    pool = new Pool(search, this, starts);
  }

  /** Runs the pool until it ends, or its best point suffices for some other purpose. */
  Pool.Ending explore(Predicate<Point> suffices) {
    int closing = Math.min(CLOSING, budget / CLOSING_SHARE);
    return pool.runUntil(budget - (onCoarseMesh ? 2 : 1) * closing, suffices);
  }

  /** Runs to the end, leaves its choice with the search, and says why it ended. */
  String run() {
    return finish(explore(best -> false));
  }

  /** The same, after {@link #explore}. */
  String finish(Pool.Ending ending) {
    pool.best().ifPresent(this::close);
    return switch (ending) {
      case ENOUGH ->
          enough() == MET
              ? "the model has every feature"
              : "it reached the loss to stop at, but only on coarse steps";
      case AGREED -> Strategy.AGREED;
      case SPENT -> Strategy.spent(budget);
    };
  }

  private void close(Point least) {
    List<Point> points = pool.visited;
    if (onCoarseMesh) {
      int length = Math.max(1, (budget - search.simulations) / 2);
      points = run(rough(), least.values(), length, DESCENT.until(enough())).points();
    }
    double[] fallback = points.stream().reduce(Point::orBetter).orElse(least).values();
    Robustness robustness = new Robustness(search, exact, fallback);
    double[] robust = robustness.among(points, budget - POLISH - Robustness.COST - 2);
    int length =
        Math.max(1, Math.min(2 * POLISH, budget - search.simulations - Robustness.COST - 2));
    double[] polished =
        run(exact, robust, length, new Descent.Effort(POLISH, 0.003, 2, MET / 100))
            .best()
            .map(Point::values)
            .orElse(robust);
    double[] chosen =
        search.simulations + Robustness.COST + 1 < budget
            ? robustness.preferring(polished)
            : polished;
    Point point = new Point(chosen, search.loss(exact, chosen));
    if (Double.isFinite(point.loss()) && exact.equals(Stage.SPIKES)) {
      search.bestSpikes = point;
    } else if (Double.isFinite(point.loss())) {
      search.best = point;
    }
  }

  /** One descent, of at most some simulations. */
  private Leg.Outcome run(Stage stage, double[] from, int simulations, Descent.Effort effort) {
    Consumer<Scorer> work =
        scorer -> new Descent(scorer, search.axes, stage).minimise(from, effort);
    Leg leg = new Leg(Point.digest(from, search.simulations), stage, simulations, work);
    return search.run(List.of(leg), Double.NEGATIVE_INFINITY).get(0);
  }

  @Override
  public Stage stage() {
    return onCoarseMesh ? exact.onCoarseMesh() : rough();
  }

  /**
   * By the loss alone, a cell that always fires beats a silent one, since it has every feature. But
   * a descent can make a silent cell fire, and seldom silences the other.
   */
  @Override
  public Stage screening() {
    return exact.equals(Stage.FREE) && !climbs ? stage().withScores() : stage();
  }

  private Stage rough() {
    return search.evaluator.canCoarsen ? exact.coarsened() : exact;
  }

  @Override
  public int legLength() {
    // Sooner than this, a descent's loss says little of where it will end.
    return 20 + 3 * search.axes.size() / 2;
  }

  @Override
  public double enough() {
    // With a margin for the error of coarse steps.
    return Math.max(MET, exact.equals(Stage.FREE) ? 0.97 * search.options.stopAtLoss() : 0);
  }

  @Override
  public double[] draw() {
    return draws.nearStart();
  }

  /**
   * A child has leapt already, and need only find the floor of its basin. The first start is often
   * in the right basin too, and there a plain descent arrives much sooner.
   */
  @Override
  public void begin(Scorer scorer, double[] from, int number, boolean isChild) {
    if (isChild) {
      settle(scorer, from);
    } else {
      descend(scorer, number == 0 && climbs ? settle(scorer, from) : from);
    }
  }

  /**
   * Where the loss jumps at every spike, a plain descent would stop at once, so it climbs first.
   */
  @Override
  public void descend(Scorer scorer, double[] from) {
    settle(scorer, climbs ? climb(scorer, from) : from);
  }

  private double[] climb(Scorer scorer, double[] from) {
    return new Descent(scorer, search.axes, stage())
        .climbing()
        .on(new ProximalPenalty(search.axes, from, TETHER))
        .minimise(from, CLIMB.until(enough()))
        .values();
  }

  private double[] settle(Scorer scorer, double[] from) {
    return new Descent(scorer, search.axes, stage())
        .minimise(from, DESCENT.until(enough()))
        .values();
  }
}

package org.dualcable.tuning.fit.internal.strategy;

import java.util.List;
import org.dualcable.tuning.fit.internal.loss.Detail;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.Score;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.optimise.FeatureDescent;
import org.dualcable.tuning.fit.internal.optimise.Search;

/**
 * The default way to fit z-scores. It screens many points with plain runs, races descents or {@link
 * Walks} from the best few, hops away from the winner and descends again while the budget lasts,
 * and polishes. All but the polish run on coarse steps.
 */
final class FeatureSearch {
  /** The {@link Search#work} of a cheap model: a minute or so of one core. Firing gets more. */
  private static final double WORK = 5e9;

  private static final double WORK_OF_FIRING = 8e9;

  /** The fractions of the budget after which the race and the hops end. */
  private static final double RACE = 0.6;

  private static final double HOPS = 0.92;

  private static final int RUNNERS = 4;
  private static final int WALKERS = 8;
  private static final int ROUND = 4;

  /** Finer steps that raise the loss by this factor have crossed one of its jumps. */
  private static final double CROSSED = 1.03;

  /** It gives up after this many hops in a row that gained less than this fraction. */
  private static final int FRUITLESS = 30;

  private static final int FRUITLESS_AFTER_WALKS = 10;

  /** The next hop leaves from the last that came within this fraction of the best. */
  private static final double DRIFT = 0.1;

  private static final double WORTHWHILE = 0.02;

  /** A loss that leaves nothing to gain: that of one feature a tenth of a deviation off. */
  private static final double MET = 0.02;

  /**
   * A costly model is not searched further below this loss for each feature: a |z| of about 0.9.
   */
  private static final double ACCEPTABLE = 0.7;

  /** A descent is dropped when it trails by this many times the gain of its last two iterations. */
  private static final double PACE = 3;

  /** The user's loss to stop at, with a margin for the error of coarse steps. */
  private final double stopAt;

  private final double acceptable;
  private final Search search;
  private final Stage exact;
  private final Stage rough;
  private final Screen screen;
  private final Budget budget;

  /** Whether the loss pairs the spikes of recordings, and so jumps in many places. */
  private final boolean walks;

  FeatureSearch(Search search, Stage stage) {
    this.search = search;
    exact = stage;
    rough = search.evaluator.canCoarsen ? stage.coarsened() : stage;
    screen = new Screen(search, rough);
    walks = stage.equals(Stage.FREE) && search.evaluator.comparesFiring;
    budget = new Budget(search, walks ? WORK_OF_FIRING : WORK);
    stopAt = stage.equals(Stage.FREE) ? 0.97 * search.options.stopAtLoss() : 0;
    acceptable =
        ACCEPTABLE
            * search.evaluator.targets.stream()
                .map(each -> each.series.target)
                .mapToDouble(target -> target.weight() * target.namedFeatures().size())
                .sum();
  }

  /** Searches from some starts, the likeliest first, and says why it ended. */
  String run(List<double[]> starts) {
    FeatureDescent best = walks ? walk(starts) : race(screen.from(starts, RUNNERS, MET));
    descend(best, HOPS);
    Point walker = best.point();
    int fruitless = 0;
    int patience = walks ? FRUITLESS_AFTER_WALKS : FRUITLESS;
    for (int hops = 0;
        budget.spent() < HOPS && fruitless < patience && !isEnough(best.point(), 1);
        hops++) {
      double before = best.point().loss();
      FeatureDescent other =
          hops % 3 == 1
              ? screen.hop(walker, Screen.HOP * StrictMath.pow(2.5, hops / 3 % 3))
              : leap(walker);
      chase(other, before, Integer.MAX_VALUE, HOPS);
      walker = other.point().loss() < (1 + DRIFT) * before ? other.point() : walker;
      best = other.point().loss() < before ? other : best;
      fruitless = best.point().loss() < (1 - WORTHWHILE) * before ? 0 : fruitless + 1;
    }
    polish(best.point());
    if (best.point().loss() <= MET) {
      return "the model has every feature";
    }
    if (isEnough(best.point(), 1)) {
      return "the features are within a deviation on average";
    }
    return fruitless == patience ? "no other start lowered the loss" : "its budget was spent";
  }

  private FeatureDescent walk(List<double[]> starts) {
    List<FeatureDescent> runners = screen.from(starts, WALKERS, MET);
    // Where the loss is smooth, a plain descent arrives much sooner.
    chase(runners.get(0), 0, Integer.MAX_VALUE, RACE);
    Walks all = new Walks(search, rough, budget, point -> isEnough(point, 1));
    return descentFrom(all.run(runners).values(), 0.3);
  }

  /** Successive halving: all descend a little, and the better half goes on. */
  private FeatureDescent race(List<FeatureDescent> runners) {
    for (int round = ROUND; runners.size() > 1; round += ROUND / 2) {
      for (FeatureDescent runner : runners) {
        double leader =
            runners.stream().mapToDouble(each -> each.point().loss()).min().orElseThrow();
        chase(runner, runner.point().loss() == leader ? Double.MAX_VALUE : leader, round, RACE);
        if (isEnough(runner.point(), 1.5)) {
          return runner;
        }
      }
      Screen.keep(runners, runners.size() / 2);
    }
    return runners.get(0);
  }

  /** Some steps along the slopes, whatever they do to the loss. */
  private FeatureDescent leap(Point from) {
    double[] values = screen.scattered(from.values(), Screen.HOP / 3);
    for (int steps = search.random.nextInt(1, 4); steps > 0 && budget.spent() < HOPS; steps--) {
      values = FeatureDescent.leap(search, rough, values, search.random.nextDouble(0.3, 1.5));
    }
    return descentFrom(values, 0.7);
  }

  private FeatureDescent descentFrom(double[] values, double radius) {
    Score score = search.score(rough, values, Detail.LOSS, Double.MAX_VALUE);
    return new FeatureDescent(search, rough, values, score, radius);
  }

  /** Descends for some iterations, or until it looks unable to catch up with a loss. */
  private void chase(FeatureDescent descent, double leader, int iterations, double until) {
    double[] earlier = {Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY};
    for (int i = 0; i < iterations && goesOn(descent, until); i++) {
      earlier[i % 2] = descent.point().loss();
      descent.iterate();
      double now = descent.point().loss();
      if (now - leader > PACE * (earlier[(i + 1) % 2] - now)) {
        return;
      }
    }
  }

  /** Whether other starts are not worth their cost, allowing for what a descent has yet to gain. */
  private boolean isEnough(Point point, double allowance) {
    double loss = point.loss();
    return loss <= Math.max(MET, stopAt)
        || (loss <= allowance * acceptable && budget.worked() > 0.1);
  }

  private void polish(Point from) {
    if (!rough.equals(exact)) {
      Score score = search.score(exact, from.values(), Detail.LOSS, Double.MAX_VALUE);
      FeatureDescent descent = new FeatureDescent(search, exact, from.values(), score, 0.2);
      descent = walks ? backOverJump(descent, from) : descent;
      for (int i = 0; i < ROUND && goesOn(descent, 1 - 6.0 / Budget.SIMULATIONS); i++) {
        descent.iterate();
      }
    }
  }

  /** A coarse descent ends at the brink of a jump, so a point close by may be on its good side. */
  private FeatureDescent backOverJump(FeatureDescent fine, Point coarse) {
    Screen nearby = new Screen(search, exact);
    FeatureDescent best = fine;
    for (int i = 0; i < ROUND && goesOn(best, 1 - 12.0 / Budget.SIMULATIONS); i++) {
      if (best.point().loss() <= CROSSED * coarse.loss()) {
        break;
      }
      FeatureDescent other = nearby.hop(coarse, Screen.HOP / (2 + i));
      best = other.point().loss() < best.point().loss() ? other : best;
    }
    return best;
  }

  private void descend(FeatureDescent descent, double until) {
    while (goesOn(descent, until)) {
      descent.iterate();
    }
  }

  private boolean goesOn(FeatureDescent descent, double until) {
    return !descent.hasEnded()
        && descent.point().loss() > Math.max(MET / 100, stopAt)
        && budget.spent() < until;
  }
}

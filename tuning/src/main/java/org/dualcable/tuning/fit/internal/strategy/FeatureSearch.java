package org.dualcable.tuning.fit.internal.strategy;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.internal.loss.Detail;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.Score;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.optimise.FeatureDescent;
import org.dualcable.tuning.fit.internal.optimise.Search;
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;

/**
 * The default way to fit z-scores. It screens many points with plain runs, races descents from the
 * best few, hops away from the winner and descends again while the budget lasts, and polishes. All
 * but the polish run on coarse steps.
 */
final class FeatureSearch {
  /** The budget is this many simulations, or up to the second number until the work is spent. */
  private static final int SIMULATIONS = 300;

  private static final int MOST_SIMULATIONS = 3000;

  /** That work: a minute or two of one core. */
  private static final double WORK = 5e9;

  /** The fractions of the budget after which the race and the hops end. */
  private static final double RACE = 0.6;

  private static final double HOPS = 0.92;

  private static final int RUNNERS = 4;
  private static final int ROUND = 4;

  /** How far each coordinate is scattered around a given start, and in the shortest hop. */
  private static final double SCATTER = 0.3;

  private static final double HOP = 0.03;

  /** It gives up after this many hops in a row that gained less than this fraction. */
  private static final int FRUITLESS = 30;

  /** The next hop leaves from the last that came within this fraction of the best. */
  private static final double DRIFT = 0.1;

  private static final double WORTHWHILE = 0.02;

  /** A loss that leaves nothing to gain: that of one feature a tenth of a deviation off. */
  private static final double MET = 0.02;

  /**
   * A hop goes to the best of this many points, in which this share of the unstarted are redrawn.
   */
  private static final int HOP_DRAWS = 5;

  private static final double REDRAWN = 0.15;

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
  private final int firstSimulation;
  private final double firstWork;

  FeatureSearch(Search search, Stage stage) {
    this.search = search;
    exact = stage;
    rough = search.evaluator.canCoarsen ? stage.coarsened() : stage;
    firstSimulation = search.simulations - 1;
    firstWork = search.work;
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
    FeatureDescent best = race(screen(starts));
    descend(best, HOPS);
    Point walker = best.point();
    int fruitless = 0;
    for (int hops = 0; spent() < HOPS && fruitless < FRUITLESS && !isEnough(best, 1); hops++) {
      double before = best.point().loss();
      FeatureDescent other = hops % 3 == 1 ? hop(walker, hops / 3) : leap(walker);
      chase(other, before, Integer.MAX_VALUE, HOPS);
      walker = other.point().loss() < (1 + DRIFT) * before ? other.point() : walker;
      best = other.point().loss() < before ? other : best;
      fruitless = best.point().loss() < (1 - WORTHWHILE) * before ? 0 : fruitless + 1;
    }
    polish(best.point().values());
    if (best.point().loss() <= MET) {
      return "the model has every feature";
    }
    if (isEnough(best, 1)) {
      return "the features are within a deviation on average";
    }
    return fruitless == FRUITLESS ? "no other start lowered the loss" : "its budget was spent";
  }

  /** The best few of many points. The later half lie around, or are crosses of, the best so far. */
  private List<FeatureDescent> screen(List<double[]> starts) {
    FitProblem problem = search.evaluator.problem;
    long unstarted = problem.parameters().stream().filter(name -> !problem.hasStart(name)).count();
    long draws =
        Math.min(
            16L + problem.parameters().size() + 3 * unstarted,
            Math.min(90, search.options.maxSimulations() / 3));
    List<FeatureDescent> best = new ArrayList<>();
    starts.forEach(start -> enter(best, start, RUNNERS));
    for (int i = 0; i < draws && best.get(0).point().loss() > MET; i++) {
      double[] centre = 2L * i < draws ? starts.get(0) : best.get(i % best.size()).point().values();
      double[] values = scattered(centre, SCATTER);
      double[] drawn = unstarted == 0 ? values : search.draw();
      double[] one = best.get(search.random.nextInt(best.size())).point().values();
      double[] other = best.get(search.random.nextInt(best.size())).point().values();
      for (int k = 0; k < values.length; k++) {
        if (!problem.hasStart(problem.parameters().get(k))) {
          int source = 2L * i < draws ? 0 : search.random.nextInt(4);
          values[k] = source == 0 ? drawn[k] : source == 1 ? other[k] : one[k];
        }
      }
      enter(best, values, RUNNERS);
    }
    return best;
  }

  private void enter(List<FeatureDescent> best, double[] values, int kept) {
    double limit = best.size() < kept ? Double.MAX_VALUE : best.get(kept - 1).point().loss();
    best.add(
        new FeatureDescent(
            search, rough, values, search.score(rough, values, Detail.LOSS, limit), 1));
    keep(best, kept);
  }

  /** Successive halving: all descend a little, and the better half goes on. */
  private FeatureDescent race(List<FeatureDescent> runners) {
    for (int round = ROUND; runners.size() > 1; round += ROUND / 2) {
      for (FeatureDescent runner : runners) {
        double leader =
            runners.stream().mapToDouble(each -> each.point().loss()).min().orElseThrow();
        chase(runner, runner.point().loss() == leader ? Double.MAX_VALUE : leader, round, RACE);
        if (isEnough(runner, 1.5)) {
          return runner;
        }
      }
      keep(runners, runners.size() / 2);
    }
    return runners.get(0);
  }

  private FeatureDescent hop(Point best, int count) {
    FitProblem problem = search.evaluator.problem;
    List<FeatureDescent> nearby = new ArrayList<>();
    for (int i = 0; i < HOP_DRAWS; i++) {
      double[] values = scattered(best.values(), HOP * StrictMath.pow(2.5, count % 3));
      double[] drawn = search.draw();
      for (int k = 0; k < values.length; k++) {
        if (!problem.hasStart(problem.parameters().get(k))
            && search.random.nextDouble() < REDRAWN) {
          values[k] = drawn[k];
        }
      }
      enter(nearby, values, 1);
    }
    return nearby.get(0);
  }

  /** Some steps along the slopes, whatever they do to the loss. */
  private FeatureDescent leap(Point from) {
    double[] values = scattered(from.values(), HOP / 3);
    for (int steps = search.random.nextInt(1, 4); steps > 0 && spent() < HOPS; steps--) {
      values = FeatureDescent.leap(search, rough, values, search.random.nextDouble(0.3, 1.5));
    }
    return new FeatureDescent(
        search, rough, values, search.score(rough, values, Detail.LOSS, Double.MAX_VALUE), 0.7);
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
  private boolean isEnough(FeatureDescent descent, double allowance) {
    double loss = descent.point().loss();
    return loss <= Math.max(MET, stopAt)
        || (loss <= allowance * acceptable && search.work - firstWork > WORK / 10);
  }

  private void polish(double[] values) {
    if (!rough.equals(exact)) {
      Score score = search.score(exact, values, Detail.LOSS, Double.MAX_VALUE);
      FeatureDescent descent = new FeatureDescent(search, exact, values, score, 0.2);
      for (int i = 0; i < ROUND && goesOn(descent, 1 - 6.0 / SIMULATIONS); i++) {
        descent.iterate();
      }
    }
  }

  private void descend(FeatureDescent descent, double until) {
    while (goesOn(descent, until)) {
      descent.iterate();
    }
  }

  private boolean goesOn(FeatureDescent descent, double until) {
    return !descent.hasEnded()
        && descent.point().loss() > Math.max(MET / 100, stopAt)
        && spent() < until;
  }

  /** The fraction of the budget that is gone. */
  private double spent() {
    double own = search.simulations - firstSimulation;
    double worked = (search.work - firstWork) / WORK;
    boolean isCheap = worked < own / (1.5 * SIMULATIONS);
    double usual = isCheap ? worked : own / SIMULATIONS;
    return Math.max(
        Math.max(usual, own / MOST_SIMULATIONS),
        own / (search.options.maxSimulations() - firstSimulation));
  }

  private double[] scattered(double[] centre, double width) {
    double[] values = new double[centre.length];
    for (int i = 0; i < values.length; i++) {
      ParameterScale axis = search.axes.get(i);
      // A potential's coordinate is 20 mV, and so much would leave any cell silent or blocked.
      double own = axis.isLog() ? width : width / 4;
      values[i] =
          axis.value(axis.coordinate(centre[i]) + search.random.nextDouble(-2 * own, 2 * own));
    }
    return values;
  }

  private static void keep(List<FeatureDescent> all, int count) {
    all.sort(Comparator.comparingDouble(each -> each.point().loss()));
    all.subList(Math.min(count, all.size()), all.size()).clear();
  }
}

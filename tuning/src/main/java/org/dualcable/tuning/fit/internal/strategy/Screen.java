package org.dualcable.tuning.fit.internal.strategy;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.internal.loss.Detail;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.optimise.FeatureDescent;
import org.dualcable.tuning.fit.internal.optimise.Search;
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;

/** Tries random points with plain runs, and gives descents from the best of them. */
final class Screen {

  /** How far each coordinate is scattered around a given start, and in the shortest hop. */
  private static final double SCATTER = 0.3;

  static final double HOP = 0.03;

  /**
   * A hop goes to the best of this many points, in which this share of the unstarted are redrawn.
   */
  private static final int HOP_DRAWS = 5;

  private static final double REDRAWN = 0.15;

  private final Search search;
  private final Stage stage;

  Screen(Search search, Stage stage) {
    this.search = search;
    this.stage = stage;
  }

  /** The best few of many points. The later half lie around, or are crosses of, the best so far. */
  List<FeatureDescent> from(List<double[]> starts, int kept, double enough) {
    FitProblem problem = search.evaluator.problem;
    long unstarted = problem.parameters().stream().filter(name -> !problem.hasStart(name)).count();
    long draws =
        Math.min(
            16L + problem.parameters().size() + 3 * unstarted,
            Math.min(90, search.options.maxSimulations() / 3));
    List<FeatureDescent> best = new ArrayList<>();
    starts.forEach(start -> enter(best, start, kept));
    for (int i = 0; i < draws && best.get(0).point().loss() > enough; i++) {
      // With dozens of parameters a random start is seldom alive, so half lie around the model's
      // own.
      double[] given = i % 2 == 0 ? starts.get(0) : problem.start();
      double[] centre = 2L * i < draws ? given : best.get(i % best.size()).point().values();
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
      enter(best, values, kept);
    }
    return best;
  }

  private void enter(List<FeatureDescent> best, double[] values, int kept) {
    double limit = best.size() < kept ? Double.MAX_VALUE : best.get(kept - 1).point().loss();
    best.add(
        new FeatureDescent(
            search, stage, values, search.score(stage, values, Detail.LOSS, limit), 1));
    keep(best, kept);
  }

  /** From the best of a few points that are scattered around one. */
  FeatureDescent hop(Point best, double width) {
    FitProblem problem = search.evaluator.problem;
    List<FeatureDescent> nearby = new ArrayList<>();
    for (int i = 0; i < HOP_DRAWS; i++) {
      double[] values = scattered(best.values(), width);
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

  double[] scattered(double[] centre, double width) {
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

  static void keep(List<FeatureDescent> all, int count) {
    all.sort(Comparator.comparingDouble(each -> each.point().loss()));
    all.subList(Math.min(count, all.size()), all.size()).clear();
  }
}

package org.dualcable.tuning.fit.internal.strategy;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.optimise.FeatureDescent;
import org.dualcable.tuning.fit.internal.optimise.FeatureWalk;
import org.dualcable.tuning.fit.internal.optimise.Search;

/**
 * Races {@link FeatureWalk}s. Many end with the wrong pattern of firing, so each start gets a lap,
 * until two agree. The best two get another, and the winner goes to its end. If none agreed, new
 * walks then leave from near it.
 */
final class Walks {
  /** The steps of a lap. */
  private static final int LAP = 40;

  /** The fractions of the budget by which the first laps and all walks end. */
  private static final double FIRST_LAPS = 0.55;

  private static final double ALL_LAPS = 0.85;

  /** Once this many have walked, it is enough that the best two are within this factor. */
  private static final int FEWEST = 3;

  private static final double AGREEMENT = 1.15;

  /** Walks that lowered the loss by less than this factor may agree by being stuck alike. */
  private static final double GAIN = 10;

  /** New walks leave from this near the best point, until so many in a row gain less than this. */
  private static final double SCATTER = 0.1;

  private static final int FRUITLESS = 3;
  private static final double WORTHWHILE = 0.03;

  private final Search search;
  private final Stage stage;
  private final Budget budget;
  private final Predicate<Point> isEnough;
  private final List<FeatureWalk> ranked = new ArrayList<>();

  Walks(Search search, Stage stage, Budget budget, Predicate<Point> isEnough) {
    this.search = search;
    this.stage = stage;
    this.budget = budget;
    this.isEnough = isEnough;
  }

  /** The best point, from some starts with the likeliest first. */
  Point run(List<FeatureDescent> starts) {
    boolean agree = firstLaps(starts);
    ranked.stream().limit(2).toList().forEach(walk -> advance(walk, LAP));
    advance(ranked.get(0), Integer.MAX_VALUE);
    Screen screen = new Screen(search, stage);
    for (int fruitless = 0; !agree && fruitless < FRUITLESS && goesOn(ranked.get(0)); ) {
      double before = best().loss();
      begin(screen.hop(best(), SCATTER).point(), Integer.MAX_VALUE);
      fruitless = best().loss() < (1 - WORTHWHILE) * before ? 0 : fruitless + 1;
    }
    return best();
  }

  /** Tells whether the best two agree. */
  private boolean firstLaps(List<FeatureDescent> starts) {
    for (FeatureDescent start : starts) {
      double before = budget.spent();
      begin(start.point(), LAP);
      if (ranked.size() >= FEWEST
          && best().loss() < start.point().loss() / GAIN
          && ranked.get(1).best().loss() < AGREEMENT * best().loss()) {
        return true;
      }
      double afterAnother = 2 * budget.spent() - before;
      if (afterAnother > FIRST_LAPS || isEnough.test(best())) {
        break;
      }
    }
    return false;
  }

  private void begin(Point from, int steps) {
    FeatureWalk walk = new FeatureWalk(search, stage, from);
    ranked.add(walk);
    advance(walk, steps);
  }

  private Point best() {
    return ranked.get(0).best();
  }

  private void advance(FeatureWalk walk, int steps) {
    for (int i = 0; i < steps && !walk.hasEnded() && goesOn(walk); i++) {
      walk.step();
    }
    ranked.sort(Comparator.comparingDouble(each -> each.best().loss()));
  }

  private boolean goesOn(FeatureWalk walk) {
    return budget.spent() < ALL_LAPS && !isEnough.test(walk.best()) && !isEnough.test(best());
  }
}

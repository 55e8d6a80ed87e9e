package org.dualcable.tuning.fit.internal.strategy;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.optimise.Descent;
import org.dualcable.tuning.fit.internal.optimise.Leg;
import org.dualcable.tuning.fit.internal.optimise.Scorer;
import org.dualcable.tuning.fit.internal.optimise.Search;

/**
 * Descents from many starts, by successive halving. Each runs in {@link Leg}s, a few side by side.
 * One gets another leg if it is in the better half of those that have had as many, and the places
 * that are left go to new starts. Once the best has ended, two in three of those are its children.
 * Only the last rounds depend on the budget, so a larger one continues the same search.
 */
final class Pool {
  /** How a start is drawn, begun and continued. */
  interface Method {
    /** That in which descents are compared. */
    Stage stage();

    /** That in which the draws for a new start are compared. */
    default Stage screening() {
      return stage();
    }

    /** The simulations of a leg. */
    int legLength();

    /** A loss that needs no improving. */
    double enough();

    double[] draw();

    /** The first leg of the start with this number. */
    void begin(Scorer scorer, double[] from, int number, boolean isChild);

    /** Each later leg. */
    void descend(Scorer scorer, double[] from);
  }

  /** Why it ended. */
  enum Ending {
    ENOUGH,
    AGREED,
    SPENT
  }

  /** The most legs of a round. It is fixed, so that results do not depend on the threads. */
  private static final int ROUND = 4;

  /** A child takes fewer leaps than this from near its parent, each with a radius in this range. */
  private static final int LEAPS = 4;

  private static final double SHORTEST_LEAP = 0.3;
  private static final double LONGEST_LEAP = 1.5;

  /** Losses within this fraction are the same, and a leg that gains no more is a descent's last. */
  private static final double SAME = 0.01;

  /** So many descents that end on the best loss, unrelated to one another, have confirmed it. */
  private static final int CONFIRMATIONS = 3;

  /** One descent. */
  private static final class Member {
    final List<Double> lossAfterLeg = new ArrayList<>();
    final boolean isChild;
    Point best;
    double first = Double.POSITIVE_INFINITY;
    boolean hasEnded;

    Member(double[] from, boolean isChild) {
      best = new Point(from, Double.POSITIVE_INFINITY);
      this.isChild = isChild;
    }

    int legs() {
      return lossAfterLeg.size();
    }

    void take(Leg.Outcome outcome) {
      double before = best.loss();
      best = outcome.best().map(best::orBetter).orElse(best);
      first = legs() > 0 || outcome.points().isEmpty() ? first : outcome.points().get(0).loss();
      hasEnded = outcome.finished() || !(best.loss() < (1 - SAME) * before);
      lossAfterLeg.add(best.loss());
    }
  }

  /** Every point of the method's stage. */
  final List<Point> visited = new ArrayList<>();

  private final Search search;
  private final Method method;
  private final Draws draws;
  private final Deque<double[]> given;
  private final List<Member> members = new ArrayList<>();

  /** With some starts that come first, as they are. */
  Pool(Search search, Method method, List<double[]> given) {
    this.search = search;
    this.method = method;
    this.given = new ArrayDeque<>(given);
    draws = new Draws(search);
  }

  /** The best point so far. */
  Optional<Point> best() {
    return ranked().stream().findFirst().map(each -> each.best);
  }

  /**
   * Runs rounds until the search has taken some simulations, or has no need to.
   *
   * @param suffices asked of each round's best point, if it is a new one
   */
  Ending runUntil(int simulations, Predicate<Point> suffices) {
    while (search.simulations < simulations) {
      double before = best().map(Point::loss).orElse(Double.POSITIVE_INFINITY);
      round(simulations - search.simulations);
      if (best()
          .filter(it -> (it.loss() < before && suffices.test(it)) || it.loss() <= method.enough())
          .isPresent()) {
        return Ending.ENOUGH;
      }
      if (isConfirmed()) {
        return Ending.AGREED;
      }
    }
    return Ending.SPENT;
  }

  private void round(int left) {
    List<Member> runners = new ArrayList<>(ranked().stream().filter(this::goesOn).toList());
    List<Leg> legs = new ArrayList<>();
    // Half of what is left is kept for those that this round will show to be the best.
    int places = Math.max(1, Math.min(ROUND, left / (2 * method.legLength())));
    for (int i = 0; i < places && left > 0; i++) {
      if (i < runners.size()) {
        double[] from = runners.get(i).best.values();
        legs.add(
            leg(from, Math.min(left, method.legLength()), scorer -> method.descend(scorer, from)));
      } else {
        legs.add(enter(runners, left));
      }
      left -= legs.get(i).simulations();
    }
    List<Leg.Outcome> outcomes = search.run(legs, method.enough());
    for (int i = 0; i < outcomes.size(); i++) {
      runners.get(i).take(outcomes.get(i));
      visited.addAll(outcomes.get(i).points());
    }
  }

  private boolean goesOn(Member member) {
    int leg = member.legs() - 1;
    List<Member> peers = members.stream().filter(each -> each.legs() > leg).toList();
    long better =
        peers.stream().filter(each -> each.lossAfterLeg.get(leg) < member.best.loss()).count();
    return !member.hasEnded && 2 * better < peers.size();
  }

  /** The first leg of a new member, which joins the runners. */
  private Leg enter(List<Member> runners, int left) {
    int number = members.size();
    Optional<Member> parent =
        ranked().stream()
            .findFirst()
            .filter(best -> best.hasEnded && given.isEmpty() && number % 3 != 0);
    Screen screen =
        parent.map(it -> draws.children(it.best.values())).orElseGet(this::fresh).limit(left / 2);
    double[] first = screen.draws().get(0);
    int count = parent.isPresent() ? search.random.nextInt(LEAPS) : 0;
    double[] leaps = search.random.doubles(count, SHORTEST_LEAP, LONGEST_LEAP).toArray();
    Member member = new Member(first, parent.isPresent());
    members.add(member);
    runners.add(member);
    Consumer<Scorer> work =
        scorer -> {
          double[] from = screen.best(scorer, method.screening());
          for (double length : leaps) {
            from = new Descent(scorer, search.axes, method.stage()).leap(from, length);
          }
          method.begin(scorer, from, number, member.isChild);
        };
    return leg(first, Math.min(left, screen.draws().size() + method.legLength()), work);
  }

  private Screen fresh() {
    return given.isEmpty() ? draws.fresh(method::draw) : new Screen(List.of(given.remove()));
  }

  private Leg leg(double[] from, int simulations, Consumer<Scorer> work) {
    return new Leg(Point.digest(from, search.simulations), method.stage(), simulations, work);
  }

  /** Starts that never got anywhere agree too, as silent cells do, so those do not count. */
  private boolean isConfirmed() {
    double least = best().map(Point::loss).orElse(Double.NaN);
    return members.stream()
            .filter(each -> each.hasEnded && !each.isChild && each.best.loss() < each.first / 2)
            .filter(each -> each.best.loss() - least <= SAME * Math.abs(least))
            .count()
        >= CONFIRMATIONS;
  }

  private List<Member> ranked() {
    return members.stream()
        .filter(each -> Double.isFinite(each.best.loss()))
        .sorted(Comparator.comparingDouble(each -> each.best.loss()))
        .toList();
  }
}

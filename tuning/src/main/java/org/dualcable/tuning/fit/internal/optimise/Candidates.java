package org.dualcable.tuning.fit.internal.optimise;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.Stage;

/** The best values of the last few stand-in stages, which no free run may have judged yet. */
public final class Candidates {
  private static final int KEPT = 3;

  /** The best point of a stage. */
  public record Candidate(Stage stage, Point point) {}

  /** The stage that ran last comes first. */
  private final Deque<Candidate> candidates = new ArrayDeque<>();

  Candidates() {}

  void note(Stage stage, Point point) {
    if (stage.equals(Stage.FREE) || !Double.isFinite(point.loss())) {
      return;
    }
    Point best =
        candidates.stream()
            .filter(each -> each.stage.equals(stage))
            .map(Candidate::point)
            .reduce(point, Point::orBetter);
    candidates.removeIf(each -> each.stage.equals(stage));
    candidates.addFirst(new Candidate(stage, best));
  }

  List<Candidate> latest() {
    return candidates.stream().limit(KEPT).toList();
  }

  /** The values that have come furthest, as far as can be told without a run. */
  double[] furthest(Point best, double[] origin, boolean onSpikes) {
    boolean hasGained = !Arrays.equals(best.values(), origin);
    return candidates.stream()
        .filter(
            each ->
                onSpikes
                    ? each.stage.terms() == Stage.Terms.SPIKES
                    : each.stage.terms() == Stage.Terms.OWN
                        ? each.point.loss() < best.loss()
                        : !hasGained)
        .findFirst()
        .map(each -> each.point.values())
        .orElse(best.values());
  }
}

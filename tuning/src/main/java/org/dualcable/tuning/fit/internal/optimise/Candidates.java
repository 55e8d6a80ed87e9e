package org.dualcable.tuning.fit.internal.optimise;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.Stage;

/** The best values of the last few stand-in stages, which no free run may have judged yet. */
final class Candidates {
  private static final int KEPT = 3;

  private record Candidate(Stage stage, Point point) {}

  private final Deque<Candidate> candidates = new ArrayDeque<>();

  void note(Stage stage, Point point) {
    if (stage.equals(Stage.FREE) || !Double.isFinite(point.loss())) {
      return;
    }
    boolean goesOn = !candidates.isEmpty() && candidates.getFirst().stage().equals(stage);
    candidates.addFirst(
        new Candidate(stage, goesOn ? candidates.removeFirst().point().orBetter(point) : point));
    if (candidates.size() > KEPT) {
      candidates.removeLast();
    }
  }

  /** The newest first. */
  List<double[]> latest() {
    return candidates.stream().map(candidate -> candidate.point().values()).toList();
  }
}

package org.dualcable.tuning.fit.internal;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** The best values of the last few stand-in stages, which no free run may have judged yet. */
final class Leads {
  private static final int KEPT = 3;

  private record Lead(Stage stage, Point point) {}

  private final Deque<Lead> leads = new ArrayDeque<>();

  void note(Stage stage, Point point) {
    if (stage.equals(Stage.FREE) || !Double.isFinite(point.loss())) {
      return;
    }
    boolean goesOn = !leads.isEmpty() && leads.getFirst().stage().equals(stage);
    leads.addFirst(new Lead(stage, goesOn ? leads.removeFirst().point().orBetter(point) : point));
    if (leads.size() > KEPT) {
      leads.removeLast();
    }
  }

  /** The newest first. */
  List<double[]> latest() {
    return leads.stream().map(lead -> lead.point().values()).toList();
  }
}

package org.dualcable.tuning.fit.internal.optimise;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.Stage;

/**
 * A stretch of a search that depends on nothing outside it. Legs run side by side, and a checkpoint
 * holds each one's runs, so it need know nothing of the optimiser within.
 *
 * @param identity tells it from the other legs of a search
 * @param stage in which its best point is judged
 * @param simulations the most that it may take
 */
public record Leg(long identity, Stage stage, int simulations, Consumer<Scorer> work) {
  /**
   * What came of a leg.
   *
   * @param points those of its stage, in order
   * @param finished whether it ended before its simulations did
   */
  public record Outcome(List<Point> points, boolean finished) {
    public Optional<Point> best() {
      return points.stream().reduce(Point::orBetter).filter(each -> Double.isFinite(each.loss()));
    }
  }

  Outcome outcome(List<Run> runs) {
    return new Outcome(
        runs.stream().filter(run -> run.stage().equals(stage)).map(Run::point).toList(),
        runs.size() < simulations);
  }

  boolean reaches(double enough, List<Run> runs) {
    return outcome(runs).best().filter(best -> best.loss() <= enough).isPresent();
  }
}

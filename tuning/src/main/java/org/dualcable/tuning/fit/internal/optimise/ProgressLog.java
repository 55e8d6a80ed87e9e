package org.dualcable.tuning.fit.internal.optimise;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.dualcable.tuning.fit.internal.loss.Evaluator;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.jspecify.annotations.Nullable;

/**
 * The clock and the history of one start. The listener hears of runs as they end, and the history
 * takes them in an order that does not depend on the threads.
 */
final class ProgressLog {
  private final int start;
  private final Evaluator evaluator;
  private final Consumer<ProgressState> listener;
  private final List<ProgressState> history = new ArrayList<>();
  private final Tally told = new Tally();
  private final Tally kept = new Tally();
  private final long began = System.nanoTime();
  private volatile double earlierSeconds;
  private volatile double secondsPerSimulation;
  private @Nullable ProgressState last;

  /** What some runs amount to. */
  private final class Tally {
    int simulations;
    Stage stage = Stage.FREE;
    double stageLoss = Double.POSITIVE_INFINITY;
    double loss = Double.POSITIVE_INFINITY;
    double firingLoss = Double.POSITIVE_INFINITY;
    double error = Double.NaN;

    /** Tells whether the run changed the stage or its loss. */
    boolean add(Run run) {
      double own = run.point().loss();
      boolean isNews = !run.stage().equals(stage) || own < stageLoss;
      simulations++;
      stage = run.stage();
      stageLoss = isNews ? own : stageLoss;
      if (evaluator.isProblemsLoss(stage) && own < loss) {
        loss = own;
        error = run.error();
      }
      firingLoss = stage.terms() == Stage.Terms.SPIKES ? Math.min(firingLoss, own) : firingLoss;
      return isNews;
    }

    ProgressState state(Run run) {
      String best =
          stage.terms() == Stage.Terms.SPIKES
              ? "loss of firing " + rounded(firingLoss)
              : Double.isNaN(error)
                  ? "loss " + rounded(loss)
                  : (evaluator.isPlain ? "RMS error " : "sum of |z| ") + rounded(error);
      return new ProgressState(
          start, run.seconds(), simulations, stage.label(), stageLoss, loss, best);
    }
  }

  ProgressLog(int start, Evaluator evaluator, Consumer<ProgressState> listener) {
    this.start = start;
    this.evaluator = evaluator;
    this.listener = listener;
  }

  double seconds() {
    return earlierSeconds + (System.nanoTime() - began) / 1e9;
  }

  double secondsPerSimulation() {
    return secondsPerSimulation;
  }

  /** Adds the time before a checkpoint. */
  void resumeAfter(double seconds) {
    earlierSeconds = seconds;
  }

  synchronized void tell(Run run) {
    told.add(run);
    secondsPerSimulation = seconds() / told.simulations;
    listener.accept(told.state(run));
  }

  void keep(Run run) {
    boolean isNews = kept.add(run);
    last = kept.state(run);
    if (isNews) {
      history.add(last);
    }
  }

  /** Every simulation that changed the stage or its loss, and the last. */
  List<ProgressState> history() {
    List<ProgressState> all = new ArrayList<>(history);
    if (last != null && !all.contains(last)) {
      all.add(last);
    }
    return all;
  }

  private static String rounded(double value) {
    return String.format(Locale.ROOT, "%.4g", value);
  }
}

package org.dualcable.tuning.fit.internal.optimise;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.jspecify.annotations.Nullable;

/** The clock and the history of one start. It tells the listener of every simulation. */
final class ProgressLog {
  private final int start;
  private final Consumer<ProgressState> listener;
  private final List<ProgressState> history = new ArrayList<>();
  private long began = System.nanoTime();
  private @Nullable ProgressState last;
  private Stage stage = Stage.FREE;
  private double stageLoss = Double.POSITIVE_INFINITY;

  ProgressLog(int start, Consumer<ProgressState> listener) {
    this.start = start;
    this.listener = listener;
  }

  double seconds() {
    return (System.nanoTime() - began) / 1e9;
  }

  /** Sets the clock to that of a checkpoint. */
  void resumeAt(double seconds) {
    began = System.nanoTime() - (long) (seconds * 1e9);
  }

  /** When the last simulation ended. */
  double lastSeconds() {
    return last == null ? 0 : last.seconds();
  }

  void add(int simulations, Stage at, double loss, double bestLoss) {
    boolean news = !at.equals(stage) || loss < stageLoss;
    stageLoss = news ? loss : stageLoss;
    stage = at;
    last = new ProgressState(start, seconds(), simulations, at.label(), stageLoss, bestLoss);
    if (news) {
      history.add(last);
    }
    listener.accept(last);
  }

  /** Every simulation that changed the stage or its loss, and the last. */
  List<ProgressState> history() {
    List<ProgressState> all = new ArrayList<>(history);
    if (last != null && !all.contains(last)) {
      all.add(last);
    }
    return all;
  }
}

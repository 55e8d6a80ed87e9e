package org.dualcable.tuning.fit.internal.optimise;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.ModelException;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.internal.loss.Detail;
import org.dualcable.tuning.fit.internal.loss.Evaluator;
import org.dualcable.tuning.fit.internal.loss.Score;
import org.dualcable.tuning.fit.internal.loss.Stage;

/** Runs a problem's simulations for any number of threads, and shares the cores out among them. */
final class Simulators {
  final Evaluator first;

  /** Why the last failed run failed. */
  volatile String failure = "the loss was not finite";

  private final int threads;
  private final Queue<Evaluator> idle = new ConcurrentLinkedQueue<>();

  Simulators(FitProblem problem, int threads) {
    this.threads = threads;
    first = new Evaluator(problem, threads, true);
    idle.add(first);
  }

  /** A score, or {@link Score#FAILED}, on the share of the cores that one of some callers has. */
  Score score(Stage stage, double[] values, Detail detail, double limit, int callers) {
    Evaluator free = idle.poll();
    Evaluator evaluator = free == null ? new Evaluator(first.problem, threads, true) : free;
    try {
      evaluator.useThreads(Math.max(1, threads / callers));
      Score score = evaluator.score(stage, values, detail, limit);
      return score.isFinite() ? score : Score.FAILED;
    } catch (ModelException | DivergenceException e) {
      failure = String.valueOf(e.getMessage());
      return Score.FAILED;
    } finally {
      evaluator.useThreads(threads);
      idle.add(evaluator);
    }
  }
}

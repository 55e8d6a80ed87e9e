package org.dualcable.solver.internal.error;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.DoubleConsumer;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Traces;
import org.dualcable.solver.internal.support.Parallel;
import org.jspecify.annotations.Nullable;

/** The runs of a ladder, in order. Given a second thread, it starts on the next one early. */
final class Rungs implements AutoCloseable {
  private final List<RunSettings> rungs;
  private final boolean looksAhead;
  private final ToleranceLadder.Runner runner;
  private final DoubleConsumer progress;
  private @Nullable FutureTask<Traces> next;
  private @Nullable Thread worker;

  Rungs(RunSettings settings, ToleranceLadder.Runner runner, DoubleConsumer progress) {
    // Fixed steps divide each run among the threads.
    looksAhead = settings.threads() > 1 && settings.isAdaptive();
    rungs =
        ToleranceLadder.rungs(looksAhead ? settings.withThreads(settings.threads() / 2) : settings);
    this.runner = runner;
    this.progress = progress;
  }

  Traces run(int rung) {
    FutureTask<Traces> started = next;
    next = null;
    if (started != null) {
      return await(started);
    }
    if (looksAhead && rung + 1 < rungs.size()) {
      next = new FutureTask<>(() -> runner.run(rungs.get(rung + 1), time -> {}));
      worker = new Thread(next, "dualcable-worker");
      worker.start();
    }
    return runner.run(rungs.get(rung), progress);
  }

  Optional<Traces> unlessDiverged(int rung) {
    try {
      return Optional.of(run(rung));
    } catch (DivergenceException diverged) {
      return Optional.empty();
    }
  }

  private static Traces await(FutureTask<Traces> task) {
    try {
      return task.get();
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new CancellationException("the run was interrupted");
    } catch (ExecutionException failed) {
      throw Parallel.unchecked(Objects.requireNonNull(failed.getCause()));
    }
  }

  /** Stops the run that is not needed, and waits for it. */
  @Override
  public void close() {
    if (worker != null) {
      worker.interrupt();
      Parallel.joinAll(List.of(worker));
    }
  }
}

package org.dualcable.tuning.fit.internal.optimise;

import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/** A time by which work is interrupted, in the middle of a simulation if need be. */
public final class Deadline {
  /** The shortest time that finishing up may take after a limit, s. */
  private static final double LEAST_GRACE = 2;

  private final long began = System.nanoTime();
  private final double seconds;

  private Deadline(double seconds) {
    this.seconds = seconds;
  }

  /** This many seconds from now, which may be infinitely many. */
  public static Deadline in(double seconds) {
    return new Deadline(seconds);
  }

  /** How long finishing up may take after a limit, s. */
  public static double grace(double limit) {
    return Math.max(LEAST_GRACE, limit / 4);
  }

  /** The result, unless the time runs out. The work has ended when this returns or throws. */
  public <T> Optional<T> run(Supplier<T> work) {
    if (Double.isInfinite(seconds)) {
      return Optional.of(work.get());
    }
    long left = (long) (seconds * 1e9) - (System.nanoTime() - began);
    if (left <= 0) {
      return Optional.empty();
    }
    // On a thread of its own, so that its interruption is not taken for the user's.
    FutureTask<T> task = new FutureTask<>(work::get);
    Thread worker = new Thread(task, "dualcable-worker");
    worker.start();
    try {
      return Optional.of(task.get(left, TimeUnit.NANOSECONDS));
    } catch (TimeoutException late) {
      return Optional.empty();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("the run was interrupted");
    } catch (ExecutionException e) {
      if (e.getCause() instanceof RuntimeException cause) {
        throw cause;
      }
      throw (Error) Objects.requireNonNull(e.getCause());
    } finally {
      end(worker);
    }
  }

  private static void end(Thread worker) {
    worker.interrupt();
    boolean interrupted = false;
    while (worker.isAlive()) {
      try {
        worker.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}

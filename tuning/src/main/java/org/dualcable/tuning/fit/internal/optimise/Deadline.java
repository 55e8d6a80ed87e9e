package org.dualcable.tuning.fit.internal.optimise;

import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Interrupts work, in the middle of a simulation if need be, once a condition holds. */
public final class Deadline {
  private static final long POLL_MILLIS = 20;

  /** One that never comes, so that work stays on its caller's thread. */
  public static final Deadline NONE = new Deadline(() -> false);

  private final BooleanSupplier hasPassed;

  private Deadline(BooleanSupplier hasPassed) {
    this.hasPassed = hasPassed;
  }

  public static Deadline when(BooleanSupplier hasPassed) {
    return new Deadline(hasPassed);
  }

  /** This many seconds from now, which may be infinitely many. */
  public static Deadline in(double seconds) {
    long began = System.nanoTime();
    return Double.isInfinite(seconds)
        ? NONE
        : when(() -> (System.nanoTime() - began) / 1e9 >= seconds);
  }

  /** The result, unless the time runs out. The work has ended when this returns or throws. */
  public <T> Optional<T> run(Supplier<T> work) {
    if (equals(NONE)) {
      return Optional.of(work.get());
    }
    if (hasPassed.getAsBoolean()) {
      return Optional.empty();
    }
    // On a thread of its own, so that its interruption is not taken for the user's.
    FutureTask<T> task = new FutureTask<>(work::get);
    Thread worker = new Thread(task, "dualcable-worker");
    worker.start();
    try {
      while (worker.isAlive() && !hasPassed.getAsBoolean()) {
        worker.join(POLL_MILLIS);
      }
      return task.isDone() ? Optional.of(task.get()) : Optional.empty();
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

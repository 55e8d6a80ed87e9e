package org.dualcable.solver.internal.support;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Runs numbered jobs on a few threads. */
public final class Parallel {
  private Parallel() {}

  /**
   * The jobs' results in order. If some throw, the exception of the lowest number is passed on. No
   * job is still running when this returns or throws.
   */
  public static <R> List<R> map(int jobs, int threads, IntFunction<R> job) {
    if (threads <= 1 || jobs <= 1) {
      return IntStream.range(0, jobs).mapToObj(job).toList();
    }
    AtomicInteger next = new AtomicInteger();
    Map<Integer, R> results = new ConcurrentSkipListMap<>();
    ConcurrentSkipListMap<Integer, Throwable> failures = new ConcurrentSkipListMap<>();
    Runnable work =
        () -> {
          for (int i; failures.isEmpty() && (i = next.getAndIncrement()) < jobs; ) {
            try {
              results.put(i, job.apply(i));
            } catch (RuntimeException | Error e) {
              failures.put(i, e);
            }
          }
        };
    runAll(Math.min(threads, jobs), work);
    if (!failures.isEmpty()) {
      throw unchecked(failures.firstEntry().getValue());
    }
    return List.copyOf(results.values());
  }

  /** What a job threw, to be thrown again. An error is thrown at once. */
  public static RuntimeException unchecked(Throwable failure) {
    if (failure instanceof Error error) {
      throw error;
    }
    return (RuntimeException) failure;
  }

  /** Throws if this thread has been interrupted, and leaves it so. */
  public static void checkInterrupt() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("the run was interrupted");
    }
  }

  private static void runAll(int count, Runnable work) {
    List<Thread> workers =
        Stream.generate(() -> new Thread(work, "dualcable-worker")).limit(count).toList();
    workers.forEach(Thread::start);
    joinAll(workers);
  }

  /** Waits for threads to end. An interruption is passed on to them, and thrown afterwards. */
  public static void joinAll(List<Thread> workers) {
    boolean interrupted = false;
    for (Thread worker : workers) {
      while (worker.isAlive()) {
        try {
          worker.join();
        } catch (InterruptedException e) {
          interrupted = true;
          workers.forEach(Thread::interrupt);
        }
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
      checkInterrupt();
    }
  }
}

package org.dualcable.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Runs jobs side by side. */
final class Parallel {
  private Parallel() {}

  /** The jobs' results in order. The first to fail stops the others, and its fault is thrown. */
  static <T> List<T> map(int jobs, int threads, IntFunction<T> job) {
    if (Math.min(jobs, threads) == 1) {
      return IntStream.range(0, jobs).mapToObj(job).toList();
    }
    ExecutorService pool = Executors.newFixedThreadPool(Math.min(jobs, threads));
    try {
      CompletionService<T> finished = new ExecutorCompletionService<>(pool);
      List<Future<T>> futures =
          IntStream.range(0, jobs).mapToObj(i -> finished.submit(() -> job.apply(i))).toList();
      for (int i = 0; i < jobs; i++) {
        finished.take().get();
      }
      List<T> results = new ArrayList<>();
      for (Future<T> future : futures) {
        results.add(future.get());
      }
      return results;
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("interrupted");
    } finally {
      pool.shutdownNow();
    }
  }
}

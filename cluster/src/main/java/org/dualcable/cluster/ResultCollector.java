package org.dualcable.cluster;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.dualcable.cli.TaskScheduler.FileSink;
import org.jspecify.annotations.Nullable;

/**
 * Takes the tasks' results in any order. As with local threads, the fault that counts is that of
 * the lowest number.
 */
final class ResultCollector<R> {
  private static final long NANOS_BETWEEN_LINES = 2_000_000_000L;

  private final String what;
  private final int count;
  private final FileSink sink;
  private final PrintWriter err;
  private final BitSet arrived = new BitSet();
  private final Map<Integer, R> values = new TreeMap<>();
  private final TreeMap<Integer, RuntimeException> faults = new TreeMap<>();
  private @Nullable RuntimeException failure;
  private long nextLine = System.nanoTime();

  /** For so many tasks, which progress lines call {@code what}. */
  ResultCollector(String what, int count, FileSink sink, PrintWriter err) {
    this.what = what;
    this.count = count;
    this.sink = sink;
    this.err = err;
  }

  /**
   * Says whether the job has now failed for good, which a task's fault does once no lower task can
   * have one. It throws nothing, since Spark would log that with a stack trace.
   */
  synchronized boolean accept(int number, TaskResult<R> result) {
    if (failure != null) {
      return true;
    }
    arrived.set(number);
    if (result.fault() != null) {
      faults.put(number, result.fault());
    } else {
      try {
        result.files().forEach(this::store);
        values.put(number, Objects.requireNonNull(result.value()));
        showProgress();
      } catch (RuntimeException fault) {
        faults.put(number, fault);
      }
    }
    if (!faults.isEmpty() && faults.firstKey() < arrived.nextClearBit(0)) {
      failure = Objects.requireNonNull(faults.firstEntry()).getValue();
    }
    return failure != null;
  }

  /** Throws the fault that ended the job, if one did. */
  synchronized void throwFailure() {
    if (failure != null) {
      throw failure;
    }
  }

  /** The tasks' values, in order. */
  synchronized List<R> values() {
    throwFailure();
    return List.copyOf(values.values());
  }

  private void store(CompressedFile file) {
    try (InputStream content = file.open()) {
      sink.put(file.name(), content);
    } catch (IOException e) {
      throw new UncheckedIOException(file.name() + ": cannot be written: " + e.getMessage(), e);
    }
  }

  private void showProgress() {
    if (System.nanoTime() - nextLine >= 0) {
      nextLine = System.nanoTime() + NANOS_BETWEEN_LINES;
      err.println(values.size() + " of " + count + " " + what + " done");
    }
  }
}

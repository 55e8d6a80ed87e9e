package org.dualcable.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Takes the tasks' outcomes in any order. As with local threads, the fault that counts is that of
 * the lowest number.
 */
final class Arrivals<R> {
  /** Stores a task's files as they arrive, so that they do not gather in memory. */
  interface Store {
    void put(Parcel file) throws IOException;
  }

  private static final long NANOS_BETWEEN_LINES = 2_000_000_000L;

  private final String what;
  private final int count;
  private final Store store;
  private final PrintWriter err;
  private final BitSet arrived = new BitSet();
  private final Map<Integer, R> values = new TreeMap<>();
  private final TreeMap<Integer, RuntimeException> faults = new TreeMap<>();
  private @Nullable RuntimeException failure;
  private long nextLine = System.nanoTime();

  /** For so many tasks, which progress lines call {@code what}. */
  Arrivals(String what, int count, Store store, PrintWriter err) {
    this.what = what;
    this.count = count;
    this.store = store;
    this.err = err;
  }

  /**
   * Says whether the job has now failed for good, which a task's fault does once no lower task can
   * have one. It throws nothing, since Spark would log that with a stack trace.
   */
  synchronized boolean accept(int number, Outcome<R> outcome) {
    if (failure != null) {
      return true;
    }
    arrived.set(number);
    if (outcome.fault() != null) {
      faults.put(number, outcome.fault());
    } else {
      try {
        outcome.files().forEach(this::store);
        values.put(number, Objects.requireNonNull(outcome.value()));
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

  private void store(Parcel file) {
    try {
      store.put(file);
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

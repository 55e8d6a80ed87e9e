package org.dualcable.ad.internal.kernel;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Queue;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A background thread that exercises vector code, and puts it to use once it beats plain loops. */
public final class Warmer {
  /** Calls in a round. HotSpot's optimiser takes a method up after about 1,000. */
  private static final int CALLS = 360;

  private static final int EAGER_ROUNDS = 3;

  /** Where vectors never win, as without intrinsics, the thread stops after so many rounds. */
  private static final int LAST_ROUND = 1500;

  private static final long PAUSE_NANOS = 2_000_000;

  /** In doubles. */
  private static final int LARGEST_REHEARSAL = 1 << 25;

  private static final boolean CAN_COUNT_BYTES =
      ModuleLayer.boot().findModule("jdk.management").isPresent();

  private static final Set<TieredCode> SEEN = Collections.newSetFromMap(new WeakHashMap<>());
  private static final Queue<Candidate> QUEUE = new ArrayDeque<>();
  private static volatile @Nullable Thread thread;

  private Warmer() {}

  /** Waits until all code that has been busy so far has settled. Benchmarks call this. */
  public static void awaitIdle() throws InterruptedException {
    Thread running;
    synchronized (QUEUE) {
      running = thread;
    }
    if (running != null) {
      running.join();
    }
  }

  /** Whether the caller runs on dummy data. */
  static boolean isRehearsing() {
    return Thread.currentThread().equals(thread);
  }

  /** Takes code that has been busy. */
  static void offer(TieredCode code) {
    synchronized (QUEUE) {
      if (SEEN.add(code)) {
        QUEUE.add(new Candidate(code));
        if (thread == null) {
          thread = new Thread(Warmer::work, "dualcable-kernel-warmer");
          thread.setDaemon(true);
          thread.start();
        }
      }
    }
  }

  private static void work() {
    double[] memory = {};
    while (true) {
      Candidate candidate;
      synchronized (QUEUE) {
        candidate = QUEUE.poll();
        if (candidate == null) {
          thread = null;
          return;
        }
      }
      int size = candidate.tiered.rehearsal().memorySize();
      if (size > memory.length) {
        memory = new double[0];
        if (!hasRoomFor(size)) {
          // A computation this large runs for long enough to bear a slow start.
          candidate.tiered.use(candidate.tiered.vectorised());
          continue;
        }
        memory = new double[size];
        Arrays.fill(memory, 0.5);
      }
      if (!candidate.round(memory)) {
        synchronized (QUEUE) {
          QUEUE.add(candidate);
        }
      }
    }
  }

  /** Vector code that is not fully optimised boxes its vectors, which shows here. */
  private static long allocatedBytes() {
    return CAN_COUNT_BYTES && ManagementFactory.getThreadMXBean() instanceof ThreadMXBean threads
        ? threads.getCurrentThreadAllocatedBytes()
        : 0;
  }

  private static boolean hasRoomFor(int doubles) {
    Runtime runtime = Runtime.getRuntime();
    long free = runtime.maxMemory() - runtime.totalMemory() + runtime.freeMemory();
    return doubles <= LARGEST_REHEARSAL && free > 3L * Double.BYTES * doubles;
  }

  private static final class Candidate {
    final TieredCode tiered;
    private @Nullable Code vector;
    private int rounds;

    Candidate(TieredCode tiered) {
      this.tiered = tiered;
    }

    /** Exercises the code a little, and says whether the matter is settled. */
    boolean round(double[] memory) {
      if (vector == null) {
        vector = tiered.vectorised();
      }
      TieredCode.Rehearsal rehearsal = tiered.rehearsal();
      // Short calls count as much as long ones towards compilation.
      int count = Math.min(rehearsal.count(), VectorApi.lanes());
      boolean eager = rounds++ < EAGER_ROUNDS;
      long allocated = eager ? 0 : allocatedBytes();
      for (int i = eager ? CALLS : CALLS / 3; i > 0; i--) {
        vector.run(memory, rehearsal.plan(), 0, count);
      }
      // Asking allocates a little too.
      if (!eager && allocatedBytes() - allocated < 16L * CALLS / 3 && wins(vector, memory)) {
        tiered.use(vector);
        return true;
      }
      if (!eager) {
        LockSupport.parkNanos(PAUSE_NANOS);
      }
      return rounds > LAST_ROUND;
    }

    private boolean wins(Code challenger, double[] memory) {
      return fastest(challenger, memory) < 1.2 * fastest(tiered.current(), memory);
    }

    private long fastest(Code code, double[] memory) {
      long best = Long.MAX_VALUE;
      for (int i = 0; i < 3; i++) {
        long start = System.nanoTime();
        code.run(memory, tiered.rehearsal().plan(), 0, tiered.rehearsal().count());
        best = Math.min(best, System.nanoTime() - start);
      }
      return best;
    }
  }
}

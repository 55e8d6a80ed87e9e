package org.dualcable.solver.internal.events;

import java.util.List;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Threshold;
import org.dualcable.solver.internal.plan.Wiring;

/**
 * Passes spikes between threads that each step some cells of one network. They meet more often than
 * the shortest delay, so every spike is known before it arrives, and no result depends on them.
 */
public final class SpikeExchange {
  /** A spike of the detector with this number in the whole model. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Sent(int detector, double time, double[] tangents) {}

  /** Another thread has failed, and will report why. */
  public static final class Abandoned extends RuntimeException {}

  /** A threshold event may be found this many steps late, and any spike lies within its step. */
  private static final int LATEST_SPIKE = Resets.MOST_BEHIND + 2;

  private final Phaser meeting;

  /** By the parity of the meeting and by thread. A list is read while the next one is filled. */
  private final List<AtomicReferenceArray<List<Sent>>> posted;

  public SpikeExchange(int threads) {
    meeting = new Phaser(threads);
    posted = List.of(new AtomicReferenceArray<>(threads), new AtomicReferenceArray<>(threads));
  }

  /** The most steps between two meetings. With less than 1, the cells must share a thread. */
  public static long period(Plan plan) {
    double shortest = Double.POSITIVE_INFINITY;
    for (Wiring.Detector detector : plan.wiring.detectors) {
      for (int connection : detector.connections) {
        Quantity delay = plan.wiring.delays.quantities.get(connection);
        shortest = Math.min(shortest, delay.value(plan.model::value));
      }
    }
    return (long) (shortest / plan.settings.dt())
        - (Threshold.of(plan).isEmpty() ? 2 : LATEST_SPIKE);
  }

  /** Hands over one thread's spikes, waits for the others, and takes theirs. */
  public void meet(int thread, Spikes<?> spikes) {
    AtomicReferenceArray<List<Sent>> all = posted.get(meeting.getPhase() & 1);
    all.set(thread, spikes.takeSent());
    if (meeting.arriveAndAwaitAdvance() < 0) {
      throw new Abandoned();
    }
    for (int other = 0; other < all.length(); other++) {
      if (other != thread) {
        all.get(other).forEach(spikes::receive);
      }
    }
  }

  /** Releases the threads that wait for one that has failed. */
  public void abandon() {
    meeting.forceTermination();
  }
}

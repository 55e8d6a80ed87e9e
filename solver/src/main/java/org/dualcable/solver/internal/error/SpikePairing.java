package org.dualcable.solver.internal.error;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.dualcable.solver.Spike;
import org.dualcable.solver.Traces;

/** Pairs each spike of a run with the same cell's spike of that number in a reference. */
public final class SpikePairing {
  /** In ms; far less than the time over which sensitivities change between spikes. */
  private static final double IN_STEP = 0.002;

  final List<Spike> spikes;

  /** For each of the run's spikes, its twin's position in the reference, or -1. */
  final int[] twins;

  /** The largest distance between twins, ms; NaN if there are none. */
  public final double largestOffset;

  /** The first spike that only one of the two has. */
  public final Optional<Spike> firstUnpaired;

  /** A time well before the first spike that is out of step, ms. */
  final double inStepUntil;

  /** The reference may go on for longer than the run. */
  public SpikePairing(Traces run, Traces reference) {
    spikes = run.spikes();
    List<Spike> others = reference.spikes();
    twins = match(spikes, others);
    List<Spike> unpaired = new ArrayList<>();
    int[] back = match(others, spikes);
    IntStream.range(0, back.length)
        .filter(i -> back[i] < 0)
        .forEach(i -> unpaired.add(others.get(i)));
    double largest = -1;
    double until = Double.POSITIVE_INFINITY;
    for (int i = 0; i < twins.length; i++) {
      if (twins[i] < 0) {
        unpaired.add(spikes.get(i));
        continue;
      }
      double time = spikes.get(i).time();
      double offset = Math.abs(time - others.get(twins[i]).time());
      largest = Math.max(largest, offset);
      until = offset > IN_STEP && until > time ? Math.min(until, wellBefore(time, offset)) : until;
    }
    for (Spike spike : unpaired) {
      until = Math.min(until, wellBefore(spike.time(), 1));
    }
    inStepUntil = until;
    largestOffset = largest < 0 ? Double.NaN : largest;
    double[] times = run.times();
    // One that is due just before the end may have slipped past it.
    double last = times[times.length - 1] - 2 * Math.max(IN_STEP, largest);
    firstUnpaired =
        unpaired.stream()
            .filter(spike -> spike.time() < last)
            .min(Comparator.comparingDouble(Spike::time));
  }

  private static double wellBefore(double time, double offset) {
    return time - Math.max(1, Math.min(50 * offset, 0.5 * time));
  }

  /** For each spike, the position of its twin among {@code others}, or -1. */
  public static int[] match(List<Spike> spikes, List<Spike> others) {
    Map<String, Deque<Integer>> waiting = new HashMap<>();
    for (int i = 0; i < others.size(); i++) {
      waiting.computeIfAbsent(others.get(i).cell(), unused -> new ArrayDeque<>()).add(i);
    }
    int[] positions = new int[spikes.size()];
    for (int i = 0; i < positions.length; i++) {
      Deque<Integer> own = waiting.get(spikes.get(i).cell());
      positions[i] = own == null || own.isEmpty() ? -1 : own.remove();
    }
    return positions;
  }
}

package org.dualcable.solver.internal.error;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.solver.Model;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Spike;
import org.dualcable.solver.Traces;

/** The samples of each probe that count in an error. At first all do; each method drops some. */
public final class ComparedSamples {
  /** Samples this near to an edge are on it, ms. */
  private static final double ON_EDGE = 1e-6;

  final double[] times;

  /** By probe and sample. */
  final boolean[][] isDropped;

  public ComparedSamples(Traces run) {
    times = run.times();
    isDropped = new boolean[run.probes().size()][times.length];
  }

  /**
   * Drops those on the edges of stimuli, and for a span in ms after them. At an edge a current has
   * two values, and a fixed step takes in a step or two a jump that lasts microseconds.
   */
  public ComparedSamples clearOfEdges(ModelFacts facts, double span) {
    for (double edge : facts.edges()) {
      dropFromAll(edge - ON_EDGE, edge + span + ON_EDGE);
    }
    return this;
  }

  /**
   * Keeps those at which two runs are in step. A spike that comes a little late ruins a comparison
   * sample by sample, however right the sensitivities are, so its time must speak for the rest.
   * Within an upstroke even the least offset shows.
   */
  public ComparedSamples inStep(SpikePairing pairing) {
    dropFromAll(pairing.inStepUntil, Double.POSITIVE_INFINITY);
    pairing.spikes.forEach(spike -> dropFromAll(spike.time() - 0.5, spike.time() + 1));
    return this;
  }

  /** Drops those from 2 ms before to 4 ms after each spike of the probe's own cell. */
  ComparedSamples betweenSpikes(Model model, List<Spike> spikes) {
    Map<String, List<Spike>> byCell = new HashMap<>();
    spikes.forEach(one -> byCell.computeIfAbsent(one.cell(), cell -> new ArrayList<>()).add(one));
    int probe = 0;
    for (Probe one : model.probes().values()) {
      String cell = one.place().cell();
      for (Spike spike : cell.isEmpty() ? spikes : byCell.getOrDefault(cell, List.of())) {
        drop(isDropped[probe], spike.time() - 2, spike.time() + 4);
      }
      probe++;
    }
    return this;
  }

  private void dropFromAll(double from, double to) {
    for (boolean[] ofProbe : isDropped) {
      drop(ofProbe, from, to);
    }
  }

  private void drop(boolean[] ofProbe, double from, double to) {
    int found = Arrays.binarySearch(times, from);
    for (int i = found < 0 ? ~found : found; i < times.length && times[i] <= to; i++) {
      ofProbe[i] = true;
    }
  }
}

package org.dualcable.solver;

import java.util.List;

/** Where the spikes of a synapse come from. */
public sealed interface SpikeSource {
  /** Upward crossings of a voltage in mV. Their times are interpolated, and carry sensitivities. */
  record Threshold(Place place, Quantity voltage) implements SpikeSource {}

  /** Spikes at given times in ms. */
  record Times(List<Quantity> times) implements SpikeSource {
    /** Copies the times. */
    public Times {
      times = List.copyOf(times);
    }
  }
}

package org.dualcable.tuning.fit;

import java.util.Locale;

/**
 * What is compared between a model's trace and the data, which are measured in the same way. Each
 * adds the square of its difference over its tolerance to the loss.
 */
public enum Feature {
  /** Every sample; the mean square counts. */
  TRACE(1, ""),
  /**
   * The trace with its spikes cut off, smoothed over 5 ms; the mean square counts. Where the data
   * have spikes, it is smoothed over 50 ms and counts a quarter.
   */
  SUBTHRESHOLD(0.5, "mV"),
  /**
   * Spikes paired in order within each train, by the asinh of their lag over the data's interval. A
   * missing spike counts as late, and a spare one as early, and at least 1. Where the model has
   * none, its distance from the threshold counts too. The tolerance is small because a model
   * without spikes is the easiest way to match what lies between them.
   */
  SPIKE_TIMES(0.2, ""),
  /** The inverse of the mean interval between spikes; with fewer than two, count over time. */
  RATE(1, "Hz"),
  /** The mean time that a spike spends above the threshold. */
  WIDTH(0.1, "ms"),
  /** The mean voltage at the spikes' peaks. */
  PEAK(2, "mV"),
  /** The mean of the lowest voltage between a spike and the next, within 50 ms. */
  AFTER_HYPERPOLARISATION(1, "mV"),
  /** The mean voltage before the step. */
  REST(1, "mV"),
  /** The mean over the step's last fifth, less the rest, over the step's amplitude. */
  INPUT_RESISTANCE(2, "Mohm"),
  /** How far the voltage comes back from its extreme by the step's last fifth. */
  SAG(0.5, "mV"),
  /** The inverse of the mean period of an oscillation. */
  FREQUENCY(0.1, "Hz"),
  /** From trough to peak, of the sine that has the trace's variance. */
  AMPLITUDE(1, "mV");

  private final double tolerance;
  private final String unit;

  Feature(double tolerance, String unit) {
    this.tolerance = tolerance;
    this.unit = unit;
  }

  /** The difference that adds 1 to the loss, unless a target gives another. */
  public double tolerance() {
    return tolerance;
  }

  /** The unit of the feature and its tolerance, on a voltage trace. */
  public String unit() {
    return unit;
  }

  /** The name in model files and reports, such as {@code spike_times}. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }
}

package org.dualcable.formats.recording;

import org.dualcable.formats.recording.internal.Knots;
import org.jspecify.annotations.Nullable;

/**
 * A piecewise-linear waveform in nA, or in mV under voltage clamp. Two knots at one time make a
 * jump, and the end values hold outside the knots. Immutable.
 */
public final class Stimulus {
  private final Knots knots;
  private final Stimulus ideal;

  Stimulus(Knots knots) {
    this.knots = knots;
    Knots steps = knots.ideal();
    ideal = steps == null ? this : new Stimulus(steps);
  }

  /** A copy of the knots' times in ms, on the sweep's clock. No time occurs more than twice. */
  public double[] times() {
    return knots.times().clone();
  }

  /** A copy of the knots' values. */
  public double[] values() {
    return knots.values().clone();
  }

  /** The value at a time in ms. At a jump it is the value after it. */
  public double at(double time) {
    return knots.at(time);
  }

  /**
   * The ideal steps, if this is steps with noise on them; else this. It tells the steps' timing.
   */
  public Stimulus idealised() {
    return ideal;
  }

  /** Stimuli are equal if they come from one reading of a sweep. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Stimulus stimulus && knots.equals(stimulus.knots);
  }

  @Override
  public int hashCode() {
    return knots.hashCode();
  }
}

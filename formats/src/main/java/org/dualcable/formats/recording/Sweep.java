package org.dualcable.formats.recording;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One trace of a cell's response, with the stimulus that caused it. Immutable. */
public final class Sweep {
  private final String name;
  private final Trace response;
  private final @Nullable Stimulus stimulus;

  Sweep(String name, Trace response, @Nullable Stimulus stimulus) {
    this.name = name;
    this.response = response;
    this.stimulus = stimulus;
  }

  /** A table's column header, an NWB series' name, or else the sweep's number counted from 0. */
  public String name() {
    return name;
  }

  /** The number of samples, which is at least 2. */
  public int samples() {
    return response.times().length;
  }

  /** A copy of the sample times in ms, strictly increasing. */
  public double[] times() {
    return response.times().clone();
  }

  /** A copy of the response, all finite: in mV, or in nA under voltage clamp. */
  public double[] values() {
    return response.values().clone();
  }

  /** Whether the response is a current, and the stimulus a voltage. */
  public boolean isVoltageClamp() {
    return response.unit().isCurrent();
  }

  /** The mean of {@link #values}. */
  public double mean() {
    return Arrays.stream(response.values()).average().orElseThrow();
  }

  /** The mean number of samples in a second. */
  public double sampleRateHz() {
    double[] times = response.times();
    // Rounding to single precision turns 19999.999999999996 back into the rate that was set.
    return (float) (1000.0 * (times.length - 1) / (times[times.length - 1] - times[0]));
  }

  /** The stimulus, holding level included, if the file stores one. */
  public Optional<Stimulus> stimulus() {
    return Optional.ofNullable(stimulus);
  }
}

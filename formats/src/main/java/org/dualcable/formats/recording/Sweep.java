package org.dualcable.formats.recording;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import org.dualcable.formats.recording.internal.SweepLoader.Samples;

/** One trace of a cell's response, with the stimulus that caused it. Immutable. */
public final class Sweep {
  private final String name;
  private final boolean voltageClamp;
  private final Supplier<Samples> samples;

  Sweep(String name, boolean voltageClamp, Supplier<Samples> samples) {
    this.name = name;
    this.voltageClamp = voltageClamp;
    this.samples = samples;
  }

  /** This sweep, with no more need of its file. */
  Sweep loaded() {
    Samples loaded = samples.get();
    return new Sweep(name, voltageClamp, () -> loaded);
  }

  /**
   * A table's column header, an NWB series' name, or else the sweep's number counted from 0. The
   * sweeps of one NWB series are {@code name[0]}, {@code name[1]} and so on.
   */
  public String name() {
    return name;
  }

  /** The number of samples, which is at least 2. */
  public int samples() {
    return samples.get().response().times().length;
  }

  /** A copy of the sample times in ms, strictly increasing. */
  public double[] times() {
    return samples.get().response().times().clone();
  }

  /** A copy of the response, all finite: in mV, or in nA under voltage clamp. */
  public double[] values() {
    return samples.get().response().values().clone();
  }

  /** Whether the response is a current, and the stimulus a voltage. */
  public boolean isVoltageClamp() {
    return voltageClamp;
  }

  /** Whether the file has only zeros for this voltage, as for a sweep that was never acquired. */
  public boolean isBlank() {
    return samples.get().blank();
  }

  /** The mean of {@link #values}. */
  public double mean() {
    return Arrays.stream(samples.get().response().values()).average().orElseThrow();
  }

  /** The mean number of samples in a second. */
  public double sampleRateHz() {
    double[] times = samples.get().response().times();
    // Rounding to single precision turns 19999.999999999996 back into the rate that was set.
    return (float) (1000.0 * (times.length - 1) / (times[times.length - 1] - times[0]));
  }

  /** The stimulus, holding level included, if the file stores one. */
  public Optional<Stimulus> stimulus() {
    return Optional.ofNullable(samples.get().stimulus()).map(Stimulus::new);
  }
}

package org.dualcable.solver;

import java.util.List;
import org.dualcable.solver.internal.stimuli.CommandElectrode;
import org.dualcable.solver.internal.stimuli.Electrodes;
import org.dualcable.solver.internal.stimuli.Playback;

/**
 * Electrodes, to be placed with {@link Model.Builder#place}. Times are ms, and a positive current
 * in nA depolarises. Each step gets the stimulus's mean over that step, so the charge does not
 * depend on dt, and timing has sensitivities.
 */
public final class Stimuli {
  private Stimuli() {}

  /** A constant current; it is called {@code step}. */
  public static Setup step(Quantity start, Quantity duration, Quantity amplitude) {
    return window(new Electrodes.Step(), start, duration).with("amplitude", amplitude);
  }

  /** A constant current; it is called {@code step}. */
  public static Setup step(double start, double duration, Quantity amplitude) {
    return step(Quantity.of(start), Quantity.of(duration), amplitude);
  }

  /** A current that goes linearly from one value to another; it is called {@code ramp}. */
  public static Setup ramp(Quantity start, Quantity duration, Quantity from, Quantity to) {
    return window(new Electrodes.Ramp(), start, duration).with("from", from).with("to", to);
  }

  /**
   * A sine of a frequency in Hz; it is called {@code sine}. Its parameters {@code phase}, in
   * radians at the start, and {@code offset} are 0 unless set with {@link Setup#with}.
   */
  public static Setup sine(
      Quantity start, Quantity duration, Quantity amplitude, Quantity frequency) {
    return window(new Electrodes.Sine(), start, duration)
        .with("amplitude", amplitude)
        .with("frequency", frequency);
  }

  /**
   * A sampled current; it is called {@code waveform}. Its parameters are {@code start}, which
   * shifts it, and {@code scale}.
   */
  public static Setup waveform(Waveform current) {
    return Setup.of(new Playback.Current(current));
  }

  /**
   * Holds a voltage in mV; it is called {@code voltage_clamp}, and {@code voltage_clamp.i} is the
   * current that leaves through it. Its series {@code resistance} is 0.001 MΩ unless set.
   */
  public static Setup voltageClamp(Quantity start, Quantity duration, Quantity voltage) {
    return window(new Electrodes.Clamp(), start, duration).with("voltage", voltage);
  }

  /** A voltage clamp that holds one level after another, each for its own duration. */
  public static Setup voltageClamp(
      Quantity start, List<Quantity> durations, List<Quantity> voltages) {
    if (durations.isEmpty() || durations.size() != voltages.size()) {
      throw new ModelException("a voltage clamp needs levels, each with a duration and a voltage");
    }
    Setup clamp = Setup.of(new Electrodes.SteppedClamp(durations.size())).with("start", start);
    for (int i = 0; i < durations.size(); i++) {
      clamp = clamp.with("duration" + (i + 1), durations.get(i));
      clamp = clamp.with("voltage" + (i + 1), voltages.get(i));
    }
    return clamp;
  }

  /** A voltage clamp that follows a command from a start, and lets go at its end. */
  public static Setup voltageClamp(Quantity start, Command command) {
    return new CommandElectrode.Clamp(command).setup(start);
  }

  /** A current that follows a command from a start; it is called {@code current}. */
  public static Setup current(Quantity start, Command command) {
    return new CommandElectrode.Current(command).setup(start);
  }

  /**
   * Pulls the voltage towards a sampled command in mV for as long as that lasts, through a
   * conductance in µS; it is called {@code waveform_clamp}. Its parameter {@code start} shifts it.
   */
  public static Setup waveformClamp(Waveform command, Quantity conductance) {
    return Setup.of(new Playback.Clamp(command)).with("conductance", conductance);
  }

  private static Setup window(Electrodes.Timed electrode, Quantity start, Quantity duration) {
    return Setup.of(electrode).with("start", start).with("duration", duration);
  }
}

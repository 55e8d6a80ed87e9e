package org.dualcable.formats.recording;

import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;
import org.dualcable.formats.recording.internal.ReaderOptions;
import org.dualcable.formats.recording.internal.ReaderOptions.Playback;
import org.dualcable.formats.recording.internal.SignalUnit;
import org.dualcable.formats.recording.internal.SignalUnit.Kind;

/** How to read a recording. Immutable. */
public final class RecordingOptions {
  /** Never changed once it is here. */
  final ReaderOptions values;

  private RecordingOptions(ReaderOptions values) {
    this.values = values;
  }

  /** The channel that holds the cell's response, the file's own units, and no correction. */
  public static RecordingOptions defaults() {
    return new RecordingOptions(new ReaderOptions());
  }

  /**
   * Picks the response by its name, or its number counted from 0: a channel of an ABF or ATF file,
   * an electrode of an NWB file, or a column of a text table, not counting time.
   */
  public RecordingOptions withChannel(String nameOrNumber) {
    return with(copy -> copy.channel = nameOrNumber);
  }

  /**
   * Gives the unit of time for a file that states none.
   *
   * @throws IllegalArgumentException unless it is a unit of time, such as s, ms or us
   */
  public RecordingOptions withTimeUnit(String symbol) {
    SignalUnit parsed = SignalUnit.parse(symbol);
    if (!SignalUnit.is(parsed, Kind.TIME)) {
      throw new IllegalArgumentException("time_unit must be s, ms or us, not \"" + symbol + "\"");
    }
    return with(copy -> copy.timeUnit = parsed);
  }

  /**
   * Gives the unit of the values for a file that states none, or whose own unit gives over 5 V or 1
   * mA. A current means voltage clamp.
   *
   * @throws IllegalArgumentException unless it is a unit of voltage or current, such as V or pA
   */
  public RecordingOptions withUnit(String symbol) {
    return with(copy -> copy.unit = electrical("unit", symbol));
  }

  /** Says whether {@link #withUnit} and {@link #withTimeUnit} prevail over the file's own units. */
  public RecordingOptions withOverridingUnits(boolean overriding) {
    return with(copy -> copy.overridesUnits = overriding);
  }

  /**
   * Gives the unit of the stimulus's numbers, whatever the file states.
   *
   * @throws IllegalArgumentException unless it is a unit of voltage or current
   */
  public RecordingOptions withStimulusUnit(String symbol) {
    return with(copy -> copy.stimulusUnit = electrical("stimulus_unit", symbol));
  }

  /**
   * Gives the times of a text table that has no column of them: its first row is at 0.
   *
   * @throws IllegalArgumentException unless the rate is positive and finite
   */
  public RecordingOptions withSampleRate(double hertz) {
    if (!(hertz > 0 && Double.isFinite(hertz))) {
      throw new IllegalArgumentException("sample_rate must be positive and finite, not " + hertz);
    }
    return with(copy -> copy.sampleRateHz = hertz);
  }

  /** Takes the stimuli from the sweeps of another file: in order, or one for all. */
  public RecordingOptions withStimulusFile(Path file) {
    return with(copy -> copy.stimulusFile = file);
  }

  /**
   * Multiplies the response, for a file that was scaled wrongly.
   *
   * @throws IllegalArgumentException if the factor is 0 or not finite
   */
  public RecordingOptions withGain(double factor) {
    if (!Double.isFinite(factor) || factor == 0) {
      throw new IllegalArgumentException("gain must be finite and not 0, but is " + factor);
    }
    return with(copy -> copy.gain = factor);
  }

  /**
   * Takes the stimulus from the samples that the file has of it, and not from a protocol: as they
   * are ({@code "samples"}), or as the ideal steps that they resemble ({@code "step"}).
   *
   * @throws IllegalArgumentException if it is neither, nor the default, {@code "auto"}
   */
  public RecordingOptions withStimulusAs(String how) {
    for (Playback each : Playback.values()) {
      if (each.name().equalsIgnoreCase(how)) {
        return with(copy -> copy.playback = each);
      }
    }
    throw new IllegalArgumentException(
        "stimulus_as must be auto, samples or step, not \"" + how + "\"");
  }

  /**
   * Reads numbers that need not be a cell's response, such as a waveform or a gate. Where they have
   * no unit they are in this one. Small values and final zeros are no cause for doubt, and two
   * values at one time are a jump, whose first side is put at the next lower {@code double}.
   *
   * @throws IllegalArgumentException unless it is a unit of voltage or current
   */
  public RecordingOptions asSignalIn(String symbol) {
    return with(copy -> copy.signal = electrical("unit", symbol));
  }

  /**
   * Subtracts a liquid-junction potential, in mV, from every recorded or commanded voltage.
   *
   * @throws IllegalArgumentException unless it is finite
   */
  public RecordingOptions withJunctionPotential(double millivolts) {
    if (!Double.isFinite(millivolts)) {
      throw new IllegalArgumentException("junction_potential must be finite, not " + millivolts);
    }
    return with(copy -> copy.junctionPotential = millivolts);
  }

  /**
   * The options that differ from the defaults, by their keys in a model file's {@code
   * [[recording]]}. A value is a string, a number, a boolean or a path.
   *
   * @throws IllegalStateException after {@link #asSignalIn}, for which there is no key
   */
  public Map<String, Object> keys() {
    return values.keys();
  }

  private static SignalUnit electrical(String key, String symbol) {
    SignalUnit parsed = SignalUnit.parse(symbol);
    if (parsed == null || !parsed.isElectrical()) {
      throw new IllegalArgumentException(
          key + " must be V, mV, uV, A, uA, nA or pA, not \"" + symbol + "\"");
    }
    return parsed;
  }

  private RecordingOptions with(Consumer<ReaderOptions> change) {
    ReaderOptions copy = values.copy();
    change.accept(copy);
    return new RecordingOptions(copy);
  }
}

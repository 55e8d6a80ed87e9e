package org.dualcable.formats.recording;

import org.jspecify.annotations.Nullable;

/** How to read a recording. Immutable. */
public final class RecordingOptions {
  final @Nullable String channel;
  final @Nullable SignalUnit timeUnit;
  final @Nullable SignalUnit unit;
  final double junctionPotential;

  private RecordingOptions(
      @Nullable String channel,
      @Nullable SignalUnit timeUnit,
      @Nullable SignalUnit unit,
      double junctionPotential) {
    this.channel = channel;
    this.timeUnit = timeUnit;
    this.unit = unit;
    this.junctionPotential = junctionPotential;
  }

  /** The channel that holds the cell's response, the file's own units, and no correction. */
  public static RecordingOptions defaults() {
    return new RecordingOptions(null, null, null, 0);
  }

  /**
   * Picks the response by its name, or its number counted from 0: a channel of an ABF or ATF file,
   * an electrode of an NWB file, or a column of a text table, not counting time.
   */
  public RecordingOptions withChannel(String nameOrNumber) {
    return new RecordingOptions(nameOrNumber, timeUnit, unit, junctionPotential);
  }

  /**
   * Gives the unit of time for a file that states none.
   *
   * @throws IllegalArgumentException unless it is a unit of time, such as s, ms or us
   */
  public RecordingOptions withTimeUnit(String symbol) {
    SignalUnit parsed = SignalUnit.parse(symbol);
    if (parsed == null || parsed.kind() != SignalUnit.Kind.TIME) {
      throw new IllegalArgumentException("time_unit must be s, ms or us, not \"" + symbol + "\"");
    }
    return new RecordingOptions(channel, parsed, unit, junctionPotential);
  }

  /**
   * Gives the unit of the values for a file that states none. A current means voltage clamp.
   *
   * @throws IllegalArgumentException unless it is a unit of voltage or current, such as V or pA
   */
  public RecordingOptions withUnit(String symbol) {
    SignalUnit parsed = SignalUnit.parse(symbol);
    if (parsed == null || parsed.kind() == SignalUnit.Kind.TIME) {
      throw new IllegalArgumentException(
          "unit must be V, mV, uV, A, uA, nA or pA, not \"" + symbol + "\"");
    }
    return new RecordingOptions(channel, timeUnit, parsed, junctionPotential);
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
    return new RecordingOptions(channel, timeUnit, unit, millivolts);
  }
}

package org.dualcable.formats.recording.internal.abf;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.dualcable.formats.recording.internal.SignalUnit;
import org.jspecify.annotations.Nullable;

/**
 * What the headers of both versions of Axon's binary format say.
 *
 * @param intervalUs the time between two samples of one channel
 * @param points the number of samples, over all channels and sweeps
 * @param syncStart where the table of the sweeps' starts and lengths lies
 */
record AbfHeader(
    int version,
    int mode,
    int sweeps,
    double intervalUs,
    long dataStart,
    int points,
    boolean floats,
    long syncStart,
    int syncCount,
    List<Input> inputs,
    List<Output> outputs) {
  static final int BLOCK = 512;
  static final int MAX_CHANNELS = 16;
  static final int VARIABLE_LENGTH = 1;
  static final int GAP_FREE = 3;
  static final int EPISODIC = 5;

  /** A recorded channel. The gain and offset turn its integers into its unit. */
  record Input(String name, @Nullable SignalUnit unit, double gain, double offset) {}

  /**
   * A command channel.
   *
   * @param keepsLastLevel whether the last epoch's level holds until the next sweep's first
   * @param override what controls the waveform in place of the epochs, if anything
   */
  record Output(
      @Nullable SignalUnit unit,
      double holding,
      boolean enabled,
      boolean keepsLastLevel,
      @Nullable String override,
      List<Epoch> epochs) {}

  /** A piece of a command. Its level and length depend on the sweep. Times are in samples. */
  record Epoch(
      int type, IntToDoubleFunction level, IntToDoubleFunction length, int period, int width) {}

  /** A value that changes by the same amount with each sweep. */
  static IntToDoubleFunction stepping(double first, double delta) {
    return sweep -> first + sweep * delta;
  }

  static @Nullable String override(int source, boolean userList, boolean alternating) {
    if (source > 1) {
      return "a separate stimulus file";
    }
    if (userList) {
      return "a user list";
    }
    return alternating ? "alternating outputs" : null;
  }
}

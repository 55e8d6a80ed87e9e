package org.dualcable.formats.recording.internal;

/** Finds the zeros with which acquisition software fills the rest of an aborted sweep. */
final class ZeroPadding {
  /** A membrane seldom moves this far in one sample, and then never stays at exactly 0. */
  private static final double MIN_JUMP_MV = 5;

  /** A trace that starts above this may be relative to rest, and then ends in true zeros. */
  private static final double MAX_REST_MV = -10;

  /** A coarse digitiser gives shorter runs of equal samples by chance. */
  private static final int MIN_QUIET_SAMPLES = 20;

  private ZeroPadding() {}

  /** Whether the samples are a voltage that starts where a membrane rests, far from 0 mV. */
  static boolean startsAtRest(Trace trace) {
    return !trace.unit().isCurrent() && trace.values()[0] < MAX_REST_MV;
  }

  /**
   * The number of samples before the padding. Final zeros are padding if a voltage jumps to them,
   * or if they last four times as long as the signal was ever still. A simulated current that
   * returns to zero is neither.
   */
  static int dataLength(Trace trace, double zero) {
    double[] values = trace.values();
    int end = values.length;
    while (end > 0 && values[end - 1] == zero) {
      end--;
    }
    int zeros = values.length - end;
    if (end < 2 || zeros < 2) {
      return values.length;
    }
    boolean jumps = !trace.unit().isCurrent() && Math.abs(values[end - 1] - zero) >= MIN_JUMP_MV;
    boolean still = zeros >= MIN_QUIET_SAMPLES && zeros > 4L * longestRun(values, end);
    return jumps || still ? end : values.length;
  }

  private static int longestRun(double[] values, int end) {
    int longest = 1;
    int run = 1;
    for (int i = 1; i < end; i++) {
      run = values[i] == values[i - 1] ? run + 1 : 1;
      longest = Math.max(longest, run);
    }
    return longest;
  }
}

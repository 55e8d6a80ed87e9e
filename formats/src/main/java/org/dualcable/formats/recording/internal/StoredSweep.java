package org.dualcable.formats.recording.internal;

import org.jspecify.annotations.Nullable;

/** A sweep as it lies in a file. A reader makes one for each, and only those in use are read. */
public interface StoredSweep {
  /** The response, with its numbers taken to be in this unit. Missing samples are NaN. */
  Trace response(SignalUnit unit);

  /** The stimulus that goes with this response, if the file has one. */
  @Nullable Knots stimulus(Trace response);

  /** Whether at least two samples are there. A reader tells this from as few of them as it can. */
  default boolean hasSamples() {
    return response(SignalUnit.MV).finite().times().length >= 2;
  }

  /** The largest size of the stored numbers. */
  default double peak() {
    return response(SignalUnit.MV).peak();
  }

  /** What a stored 0 reads as, in formats whose writers fill aborted sweeps with it; else NaN. */
  default double padding(SignalUnit unit) {
    return Double.NaN;
  }
}

package org.dualcable.tuning.fit.internal.optimise;

/** Unwinds an optimiser, ours or a library's, when a limit is reached. */
final class Stop extends RuntimeException {
  private static final long serialVersionUID = 1;

  Stop(String reason) {
    super(reason, null, false, false);
  }
}

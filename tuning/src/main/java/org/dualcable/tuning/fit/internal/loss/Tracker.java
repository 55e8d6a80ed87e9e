package org.dualcable.tuning.fit.internal.loss;

/** Follows a trace at its target's times as it is simulated. */
interface Tracker {
  /** Takes the next sample, by its position in its target. The row is reused. */
  void add(int sample, double[] row);
}

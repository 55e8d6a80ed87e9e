package org.dualcable.tuning.fit.internal;

import java.util.List;

/**
 * What a loss of the trace can be held against.
 *
 * @param noise the loss of a perfect model, from the data's white noise
 * @param flat the loss of a flat line through each target's mean
 */
record Yardstick(double noise, double flat) {
  static Yardstick of(List<Terms> targets) {
    return new Yardstick(
        targets.stream().mapToDouble(Terms::noiseLoss).sum(),
        targets.stream().mapToDouble(Terms::flatLoss).sum());
  }

  /** The loss that leaves a fraction of the data's variance unexplained, beyond the noise. */
  double leaving(double fraction) {
    return 1.5 * noise + fraction * flat;
  }
}

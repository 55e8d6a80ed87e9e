package org.dualcable.tuning.fit.internal.loss;

import java.util.List;

/**
 * What a loss of the trace can be held against.
 *
 * @param noise the loss of a perfect model, from the data's white noise
 * @param flat the loss of a flat line through each target's mean
 */
public record ReferenceLosses(double noise, double flat) {
  public static ReferenceLosses of(List<TargetLoss> targets) {
    return new ReferenceLosses(
        targets.stream().mapToDouble(TargetLoss::noiseLoss).sum(),
        targets.stream().mapToDouble(TargetLoss::flatLoss).sum());
  }

  /** The loss that leaves a fraction of the data's variance unexplained, beyond the noise. */
  public double leaving(double fraction) {
    return 1.5 * noise + fraction * flat;
  }
}

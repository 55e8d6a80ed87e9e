package org.dualcable.tuning.fit.internal.loss;

/** How much of the loss's shape an evaluation gives. */
public enum Detail {
  LOSS,
  GRADIENT,
  CURVATURE
}

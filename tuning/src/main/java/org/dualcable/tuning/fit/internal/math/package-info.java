/**
 * Arithmetic on the short arrays that hold parameters and slopes, and {@link Residual}, the loss of
 * one z-score.
 */
package org.dualcable.tuning.fit.internal.math;

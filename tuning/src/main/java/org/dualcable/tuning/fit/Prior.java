package org.dualcable.tuning.fit;

import org.dualcable.solver.ModelException;

/** What was known of a value before the fit. It counts as one more measurement of that value. */
public record Prior(double mean, double sd) {
  /** The deviation must be positive. */
  public Prior {
    if (!Double.isFinite(mean + sd) || sd <= 0) {
      throw new ModelException(
          "a prior needs a finite mean and a positive sd, not %s and %s".formatted(mean, sd));
    }
  }
}

package org.dualcable.tuning.fit;

import org.dualcable.solver.ModelException;

/** The range that a fitted parameter stays in. Either end may be infinite. */
public record Bounds(double min, double max) {
  /** No limits. */
  public static final Bounds NONE = new Bounds(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

  /** Equal ends hold the parameter fixed. */
  public Bounds {
    if (!(min <= max)) {
      throw new ModelException("min (%s) must not exceed max (%s)".formatted(min, max));
    }
  }
}

package org.dualcable.tuning.fit.internal.strategy;

import org.dualcable.tuning.fit.FitOptions;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.Optimiser;

/** The simulations that a start may take. */
public final class Budget {
  private static final int LEAST = 500;
  private static final int PER_PARAMETER = 32;

  private Budget() {}

  /** The user's limit, or else the default's own; {@link Integer#MAX_VALUE} if there is none. */
  public static int of(FitProblem problem, FitOptions options) {
    return options.maxSimulations() < Integer.MAX_VALUE || options.optimiser() != Optimiser.AUTO
        ? options.maxSimulations()
        : Math.max(LEAST, PER_PARAMETER * problem.parameters().size());
  }
}

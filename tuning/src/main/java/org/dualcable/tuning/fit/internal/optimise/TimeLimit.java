package org.dualcable.tuning.fit.internal.optimise;

import java.util.function.BooleanSupplier;
import org.dualcable.tuning.fit.FitOptions;

/**
 * Shares a start's time between its search and what must follow: the runs that judge and report its
 * end. A request to stop is a limit that comes at once.
 */
public final class TimeLimit {
  /** The end may overrun a limit by this many seconds, or by this fraction of it. */
  private static final double LEAST_GRACE = 2;

  private static final double GRACE = 0.05;

  /** After a request to stop, what the result can do without gets this long, s. */
  private static final double AFTER_REQUEST = 5;

  /** The end takes about as long as this many simulations, and is left at most this fraction. */
  private static final double CLOSING_RUNS = 10;

  private static final double CLOSING_SHARE = 0.4;

  private final FitOptions options;

  public TimeLimit(FitOptions options) {
    this.options = options;
  }

  /** For the search, whose clock and count of simulations these are. */
  Deadline ofSearch(ProgressLog log) {
    double limit = options.maxSeconds();
    if (Double.isInfinite(limit) && options.stopRequest().isEmpty()) {
      return Deadline.NONE;
    }
    return Deadline.when(
        () ->
            isStopped()
                || log.seconds()
                    >= limit
                        - Math.min(
                            CLOSING_SHARE * limit, CLOSING_RUNS * log.secondsPerSimulation()));
  }

  /** For what follows a search, once it has used some seconds. */
  public Deadline ofClosing(double used) {
    double limit = options.maxSeconds();
    double left = Math.max(0, limit - used) + Math.max(LEAST_GRACE, GRACE * limit);
    return Deadline.in(isStopped() ? Math.min(left, AFTER_REQUEST) : left);
  }

  public boolean isStopped() {
    return options.stopRequest().map(BooleanSupplier::getAsBoolean).orElse(false);
  }
}

package org.dualcable.tuning.fit.internal.strategy;

import org.dualcable.tuning.fit.internal.optimise.Search;

/** What a search of z-scores may spend, counted from when it began. */
final class Budget {
  /** The budget is this many simulations, or up to the second number until the work is spent. */
  static final int SIMULATIONS = 300;

  private static final int MOST_SIMULATIONS = 3000;

  private final Search search;
  private final double work;
  private final int firstSimulation;
  private final double firstWork;

  /** With the {@link Search#work} that a cheap model may spend. */
  Budget(Search search, double work) {
    this.search = search;
    this.work = work;
    firstSimulation = search.simulations - 1;
    firstWork = search.work;
  }

  /** The fraction that is gone. */
  double spent() {
    double own = search.simulations - firstSimulation;
    boolean isCheap = worked() < own / (1.5 * SIMULATIONS);
    double usual = isCheap ? worked() : own / SIMULATIONS;
    return Math.max(
        Math.max(usual, own / MOST_SIMULATIONS),
        own / (search.options.maxSimulations() - firstSimulation));
  }

  /** The fraction of the work that is gone. */
  double worked() {
    return (search.work - firstWork) / work;
  }
}

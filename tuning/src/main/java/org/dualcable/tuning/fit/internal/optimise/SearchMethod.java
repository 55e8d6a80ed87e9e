package org.dualcable.tuning.fit.internal.optimise;

import java.util.List;

/** What a {@link Search} runs. */
public interface SearchMethod {
  /** Minimises from these values, and says in words why it ended. */
  String run(Search search, double[] from);

  /** At a limit, may judge the best values of the last stand-in stages, the newest first. */
  default void closeEarly(Search search, List<Candidates.Candidate> candidates) {}
}

package org.dualcable.solver;

import java.util.List;

/** Receives a run's results as they come, in order of time, on the thread that started the run. */
public interface Observer {
  /** Called once, after the model has been checked and before any sample. */
  default void begin(List<String> probes, List<String> parameters) {}

  /**
   * One sample. The arrays are reused.
   *
   * @param sensitivities as {@code [probe][parameter]}
   */
  void sample(double time, double[] values, double[][] sensitivities);

  /** One spike. */
  default void spike(Spike spike) {}

  /** Called now and then with the time that has been reached, ms. */
  default void progress(double time) {}
}

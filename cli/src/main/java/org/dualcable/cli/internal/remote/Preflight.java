package org.dualcable.cli.internal.remote;

import java.util.List;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;
import org.dualcable.tuning.homeostasis.Homeostasis;
import org.dualcable.tuning.homeostasis.HomeostaticSimulation;

/** Finds on the driver what the solver refuses, which shows only when a simulation is set up. */
final class Preflight {
  private Preflight() {}

  /** Sets a simulation up, and takes no step. */
  static void check(Model model, RunSettings settings, List<Homeostasis> rules) {
    RunSettings brief = settings.withSettling(0).withThreads(1);
    try {
      if (rules.isEmpty()) {
        Simulation.start(model, brief);
      } else {
        HomeostaticSimulation.start(model, brief, rules);
      }
    } catch (DivergenceException notBadInput) {
      // The task reports it, in its turn.
    }
  }
}

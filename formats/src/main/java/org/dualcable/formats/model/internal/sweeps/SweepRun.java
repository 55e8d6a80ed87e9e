package org.dualcable.formats.model.internal.sweeps;

import java.util.List;
import java.util.Map;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.tuning.homeostasis.Homeostasis;

/**
 * One run of the model.
 *
 * @param set the constants that it changes, which the model and settings already have
 */
public record SweepRun(
    String name,
    Map<String, Double> set,
    Model model,
    RunSettings settings,
    List<Homeostasis> homeostasis) {
  public SweepRun {
    homeostasis = List.copyOf(homeostasis);
  }
}

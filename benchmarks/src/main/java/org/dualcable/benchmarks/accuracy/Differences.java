package org.dualcable.benchmarks.accuracy;

import java.util.List;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;

/** Sensitivities from plain runs at shifted parameter values. */
enum Differences {
  FORWARD,
  CENTRAL;

  /** Shifts each parameter of a simulation without sensitivities by this share of its value. */
  Solution solve(Simulation plain, double relativeStep) {
    List<String> names = List.copyOf(plain.model().parameters().keySet());
    RunSettings settings = plain.settings();
    Solution base = Solution.of(plain);
    Solution result =
        new Solution(base.probes(), names.size(), settings.duration(), settings.sampleInterval());
    for (int p = 0; p < names.size(); p++) {
      double value = plain.value(names.get(p));
      double high = value * (1 + relativeStep);
      double low = this == CENTRAL ? value * (1 - relativeStep) : value;
      Solution above = shifted(plain, names.get(p), high);
      Solution below = this == CENTRAL ? shifted(plain, names.get(p), low) : base;
      for (int probe = 0; probe < base.probes(); probe++) {
        for (int i = 0; i < base.samples(); i++) {
          result.values(probe)[i] = base.values(probe)[i];
          result.sensitivities(probe, p)[i] =
              (above.values(probe)[i] - below.values(probe)[i]) / (high - low);
        }
      }
    }
    return result;
  }

  private static Solution shifted(Simulation plain, String name, double value) {
    double original = plain.value(name);
    plain.set(name, value);
    Solution solution = Solution.of(plain);
    plain.set(name, original);
    return solution;
  }
}

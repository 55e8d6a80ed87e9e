package org.dualcable.benchmarks.accuracy;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import org.dualcable.solver.Model;
import org.dualcable.solver.Reading;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.internal.check.ShiftedRuns;

/** Probes and their sensitivities at evenly spaced times, by whatever method they were found. */
final class Solution {
  private final double[][] values;
  private final double[][][] sensitivities;

  Solution(int probes, int parameters, double duration, double interval) {
    int samples = (int) Math.round(duration / interval) + 1;
    values = new double[probes][samples];
    sensitivities = new double[probes][parameters][samples];
  }

  static Solution of(Model model, RunSettings settings) {
    return of(Simulation.start(model, settings));
  }

  /** Runs from time 0. The sample interval must be a whole number of steps. */
  static Solution of(Simulation simulation) {
    RunSettings settings = simulation.settings();
    List<Reading> probes =
        simulation.model().probes().keySet().stream().map(simulation::probe).toList();
    int parameters = simulation.parameters().size();
    Solution solution =
        new Solution(probes.size(), parameters, settings.duration(), settings.sampleInterval());
    simulation.restart();
    for (int sample = 0; sample < solution.samples(); sample++) {
      simulation.advanceTo(sample * settings.sampleInterval());
      for (int probe = 0; probe < probes.size(); probe++) {
        solution.values[probe][sample] = probes.get(probe).value();
        for (int p = 0; p < parameters; p++) {
          solution.sensitivities[probe][p][sample] = probes.get(probe).sensitivity(p);
        }
      }
    }
    return solution;
  }

  /** The sensitivities alone, by central differences over a share of each parameter. */
  static Solution byDifferences(Model model, RunSettings settings, double step) {
    ShiftedRuns runs =
        new ShiftedRuns(model, settings, Simulator.run(model, settings.withoutSensitivities()));
    List<String> names = List.copyOf(model.parameters().keySet());
    Solution solution =
        new Solution(
            model.probes().size(), names.size(), settings.duration(), settings.sampleInterval());
    for (int p = 0; p < names.size(); p++) {
      double shift = step * model.value(names.get(p));
      double[][] slopes = runs.central(Map.of(names.get(p), 1.0), shift).orElseThrow().traces;
      for (int probe = 0; probe < slopes.length; probe++) {
        solution.sensitivities[probe][p] = slopes[probe];
      }
    }
    return solution;
  }

  int probes() {
    return values.length;
  }

  int parameters() {
    return sensitivities[0].length;
  }

  int samples() {
    return values[0].length;
  }

  double[] values(int probe) {
    return values[probe];
  }

  double[] sensitivities(int probe, int parameter) {
    return sensitivities[probe][parameter];
  }

  /** The Rallpacks' measure for one probe: the RMS difference over the reference's range. */
  double valueError(Solution reference, int probe) {
    DoubleSummaryStatistics range = Arrays.stream(reference.values[probe]).summaryStatistics();
    return rmsDifference(values[probe], reference.values[probe])
        / (range.getMax() - range.getMin());
  }

  /** The worst probe's {@link #valueError(Solution, int)}. */
  double valueError(Solution reference) {
    double worst = 0;
    for (int probe = 0; probe < probes(); probe++) {
      worst = Math.max(worst, valueError(reference, probe));
    }
    return worst;
  }

  /** The RMS difference over the reference's RMS, for the worst probe. */
  double sensitivityError(Solution reference, int parameter) {
    double worst = 0;
    for (int probe = 0; probe < probes(); probe++) {
      double[] expected = reference.sensitivities[probe][parameter];
      double size = rmsDifference(expected, new double[samples()]);
      worst = Math.max(worst, rmsDifference(sensitivities[probe][parameter], expected) / size);
    }
    return worst;
  }

  /** The worst parameter's {@link #sensitivityError(Solution, int)}. */
  double sensitivityError(Solution reference) {
    double worst = 0;
    for (int parameter = 0; parameter < parameters(); parameter++) {
      worst = Math.max(worst, sensitivityError(reference, parameter));
    }
    return worst;
  }

  private static double rmsDifference(double[] one, double[] other) {
    double sum = 0;
    for (int i = 0; i < one.length; i++) {
      sum += (one[i] - other[i]) * (one[i] - other[i]);
    }
    return Math.sqrt(sum / one.length);
  }
}

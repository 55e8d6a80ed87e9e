package org.dualcable.solver.internal.check;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;
import org.dualcable.solver.internal.error.ModelFacts;
import org.dualcable.solver.internal.error.RunDerivative;
import org.dualcable.solver.internal.error.SpikePairing;

/**
 * Finite differences of plain runs, along any direction of the parameters. Threads may share it.
 */
public final class ShiftedRuns {
  /**
   * Offsets and weights: central and then, at the edge of what is allowed, one-sided of order 2.
   */
  private static final double[][] STENCILS = {
    {-1, -0.5, 0, 0, 1, 0.5}, {0, -1.5, 1, 2, 2, -0.5}, {0, 1.5, -1, -2, -2, 0.5}
  };

  private static final double[][] FORWARD = {{0, -1, 1, 1}};

  /** The share of the first difference that the second may have where the response is linear. */
  private static final double BEND = 0.1;

  /** The run at the model's own values. */
  public final Traces centre;

  private final Simulation plain;

  /** The parameters that move an event at time 0. Moved earlier, it still happens at 0. */
  private final Set<String> atStart;

  /** {@code centre} is a run with these settings, with sensitivities or without. */
  public ShiftedRuns(Model model, RunSettings settings, Traces centre) {
    plain = Simulation.start(model, settings.withoutSensitivities());
    this.centre = centre;
    atStart = new ModelFacts(model).movingTheStart();
  }

  /** Central differences over a step; empty if the model runs on neither side. */
  public Optional<RunDerivative> central(Map<String, Double> direction, double step) {
    return along(direction, step, stencils(direction), false);
  }

  /** Forward differences. */
  public Optional<RunDerivative> forward(Map<String, Double> direction, double step) {
    return along(direction, step, FORWARD, false);
  }

  /** What stands for a difference that could not be taken. */
  public RunDerivative unknown() {
    RunDerivative none =
        new RunDerivative(centre.probes().size(), centre.times().length, centre.spikes().size());
    Arrays.stream(none.traces).forEach(column -> Arrays.fill(column, Double.NaN));
    Arrays.fill(none.spikes, Double.NaN);
    return none;
  }

  /** Central differences, with NaN at each sample that does not respond linearly to the step. */
  Optional<RunDerivative> whereLinear(Map<String, Double> direction, double step) {
    return along(direction, step, stencils(direction), true);
  }

  /** An event at time 0 has only the derivative of a delay, so its difference is one-sided. */
  private double[][] stencils(Map<String, Double> direction) {
    return direction.entrySet().stream()
        .filter(weight -> atStart.contains(weight.getKey()))
        .findFirst()
        .map(weight -> new double[][] {STENCILS[weight.getValue() > 0 ? 1 : 2]})
        .orElse(STENCILS);
  }

  private Optional<RunDerivative> along(
      Map<String, Double> direction, double step, double[][] stencils, boolean linearOnly) {
    Map<Double, Traces> runs = new HashMap<>(Map.of(0.0, centre));
    for (double[] stencil : stencils) {
      Traces[] points = new Traces[stencil.length / 2];
      try {
        Arrays.setAll(
            points, i -> runs.computeIfAbsent(stencil[2 * i], at -> run(direction, at * step)));
      } catch (ModelException | DivergenceException outOfRange) {
        continue;
      }
      RunDerivative slopes = combine(points, stencil, step);
      if (linearOnly) {
        dropBends(points, slopes);
      }
      return Optional.of(slopes);
    }
    return Optional.empty();
  }

  private Traces run(Map<String, Double> direction, double shift) {
    Simulation shifted = plain.copy();
    direction.forEach((name, weight) -> shifted.set(name, plain.value(name) + shift * weight));
    shifted.restart();
    return Simulator.run(shifted);
  }

  private RunDerivative combine(Traces[] points, double[] stencil, double step) {
    RunDerivative sum =
        new RunDerivative(centre.probes().size(), centre.times().length, centre.spikes().size());
    for (int point = 0; point < points.length; point++) {
      double weight = stencil[2 * point + 1];
      Traces run = points[point];
      for (int probe = 0; probe < sum.traces.length; probe++) {
        double[] values = run.values(centre.probes().get(probe));
        double[] total = sum.traces[probe];
        Arrays.setAll(total, i -> total[i] + weight * values[i]);
      }
      int[] twins = SpikePairing.match(centre.spikes(), run.spikes());
      Arrays.setAll(
          sum.spikes,
          i ->
              twins[i] < 0
                  ? Double.NaN
                  : sum.spikes[i] + weight * run.spikes().get(twins[i]).time());
    }
    for (double[] column : sum.traces) {
      Arrays.setAll(column, i -> column[i] / step);
    }
    Arrays.setAll(sum.spikes, i -> sum.spikes[i] / step);
    return sum;
  }

  private void dropBends(Traces[] points, RunDerivative slopes) {
    for (int probe = 0; probe < slopes.traces.length; probe++) {
      String name = centre.probes().get(probe);
      double[] low = points[0].values(name);
      double[] middle = points[1].values(name);
      double[] high = points[2].values(name);
      double noise = 1e-7 * RunDerivative.largest(middle);
      for (int i = 0; i < low.length; i++) {
        if (Math.abs(high[i] - 2 * middle[i] + low[i])
            > BEND * Math.abs(high[i] - low[i]) + noise) {
          slopes.traces[probe][i] = Double.NaN;
        }
      }
    }
  }
}

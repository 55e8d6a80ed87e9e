package org.dualcable.solver.internal.check;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.solver.Spike;
import org.dualcable.solver.Traces;

/** The derivative of a run along one direction of its parameters. */
public final class RunDerivative {
  /** By probe and sample. NaN where a difference spans a jump or a bend. */
  public final double[][] traces;

  /** Of the run's spike times, in their order. NaN for one that a shifted run lacks. */
  public final double[] spikes;

  RunDerivative(int probes, int samples, int spikeCount) {
    traces = new double[probes][samples];
    spikes = new double[spikeCount];
  }

  /** A run's own sensitivities, summed with a weight for each parameter. */
  public static RunDerivative of(Traces run, Map<String, Double> direction) {
    List<Spike> spikes = run.spikes();
    RunDerivative sum = new RunDerivative(run.probes().size(), run.times().length, spikes.size());
    direction.forEach(
        (parameter, weight) -> {
          for (int probe = 0; probe < sum.traces.length; probe++) {
            double[] column = run.sensitivities(run.probes().get(probe), parameter);
            double[] total = sum.traces[probe];
            Arrays.setAll(total, i -> total[i] + weight * column[i]);
          }
          int index = run.parameters().indexOf(parameter);
          Arrays.setAll(
              sum.spikes, i -> sum.spikes[i] + weight * spikes.get(i).sensitivities()[index]);
        });
    return sum;
  }

  /**
   * For each spike, the position among {@code others} of the same cell's spike of that number, or
   * -1.
   */
  public static int[] match(List<Spike> spikes, List<Spike> others) {
    int[] positions = new int[spikes.size()];
    Map<String, Integer> next = new HashMap<>();
    for (int i = 0; i < positions.length; i++) {
      String cell = spikes.get(i).cell();
      int at = next.getOrDefault(cell, 0);
      while (at < others.size() && !others.get(at).cell().equals(cell)) {
        at++;
      }
      positions[i] = at < others.size() ? at : -1;
      next.put(cell, at + 1);
    }
    return positions;
  }

  /** The largest magnitude. */
  public static double largest(double[] column) {
    return distance(column, new double[column.length]);
  }

  static double distance(double[] a, double[] b) {
    double largest = 0;
    for (int i = 0; i < a.length; i++) {
      largest = Math.max(largest, Math.abs(a[i] - b[i]));
    }
    return largest;
  }
}

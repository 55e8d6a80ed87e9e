package org.dualcable.solver.internal.error;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.dualcable.solver.Model;
import org.dualcable.solver.Spike;
import org.dualcable.solver.Traces;

/** The derivative of a run along one direction of its parameters. */
public final class RunDerivative {
  /** By probe and sample. NaN where a difference spans a jump or a bend. */
  public final double[][] traces;

  /** Of the run's spike times, in their order. NaN for one that a shifted run lacks. */
  public final double[] spikes;

  public RunDerivative(int probes, int samples, int spikeCount) {
    traces = new double[probes][samples];
    spikes = new double[spikeCount];
  }

  /** The size of a parameter that steps and errors are relative to. */
  public static double magnitude(Model model, String parameter) {
    return model.value(parameter) == 0 ? 1 : Math.abs(model.value(parameter));
  }

  /** A run's response to a change of each of its parameters by its own size. */
  public static List<RunDerivative> responses(Model model, Traces run) {
    return run.parameters().stream()
        .map(name -> of(run, Map.of(name, magnitude(model, name))))
        .toList();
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
            for (int i = 0; i < total.length; i++) {
              total[i] += weight * column[i];
            }
          }
          int index = run.parameters().indexOf(parameter);
          Arrays.setAll(
              sum.spikes, i -> sum.spikes[i] + weight * spikes.get(i).sensitivities()[index]);
        });
    return sum;
  }

  /** The largest magnitude. */
  public static double largest(double[] column) {
    return distance(column, new double[column.length]);
  }

  public static double distance(double[] a, double[] b) {
    double largest = 0;
    for (int i = 0; i < a.length; i++) {
      largest = Math.max(largest, Math.abs(a[i] - b[i]));
    }
    return largest;
  }
}

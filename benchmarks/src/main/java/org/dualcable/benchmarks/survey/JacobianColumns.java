package org.dualcable.benchmarks.survey;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.solver.Model;
import org.dualcable.solver.Observer;
import org.dualcable.solver.Spike;
import org.dualcable.solver.Traces;
import org.dualcable.solver.internal.error.Replay;

/**
 * A run's Jacobians, each column times its parameter. The survey measures with this, and not with
 * the product's own measure, which it is there to judge.
 */
final class JacobianColumns implements Observer {
  /** A column counts as no smaller than this share of its Jacobian's largest. */
  private static final double FLOOR = 1e-4;

  private final double[] scales;

  /** The rows of each probe's trace, and of each cell's spikes. */
  private final Map<String, List<double[]>> jacobians = new HashMap<>();

  JacobianColumns(Model model) {
    scales = model.parameters().values().stream().mapToDouble(p -> p == 0 ? 1 : p).toArray();
  }

  static JacobianColumns of(Model model, Traces run) {
    JacobianColumns columns = new JacobianColumns(model);
    Replay.of(run, columns);
    return columns;
  }

  @Override
  public void sample(double time, double[] values, double[][] sensitivities) {
    for (int probe = 0; probe < values.length; probe++) {
      add("probe " + probe, sensitivities[probe].clone());
    }
  }

  @Override
  public void spike(Spike spike) {
    add("cell " + spike.cell(), spike.sensitivities());
  }

  private void add(String name, double[] row) {
    Arrays.setAll(row, i -> row[i] * scales[i]);
    jacobians.computeIfAbsent(name, unused -> new ArrayList<>()).add(row);
  }

  /** The worst column's relative 2-norm; infinite for another count of spikes. */
  double errorAgainst(JacobianColumns reference) {
    double worst = jacobians.size() == reference.jacobians.size() ? 0 : Double.POSITIVE_INFINITY;
    for (Map.Entry<String, List<double[]>> entry : reference.jacobians.entrySet()) {
      List<double[]> wanted = entry.getValue();
      List<double[]> found = jacobians.getOrDefault(entry.getKey(), List.of());
      if (found.size() != wanted.size()) {
        return Double.POSITIVE_INFINITY;
      }
      double[] sizes = new double[scales.length];
      double[] misses = new double[scales.length];
      for (int row = 0; row < wanted.size(); row++) {
        for (int i = 0; i < scales.length; i++) {
          sizes[i] += Math.pow(wanted.get(row)[i], 2);
          misses[i] += Math.pow(found.get(row)[i] - wanted.get(row)[i], 2);
        }
      }
      double floor = FLOOR * FLOOR * Arrays.stream(sizes).max().orElseThrow() + Double.MIN_NORMAL;
      for (int i = 0; i < scales.length; i++) {
        worst = Math.max(worst, Math.sqrt(misses[i] / Math.max(floor, sizes[i])));
      }
    }
    return worst;
  }
}

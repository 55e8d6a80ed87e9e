package org.dualcable.tuning.homeostasis;

import java.util.List;
import org.dualcable.solver.Compartment;

/**
 * One backward Euler step of diffusion through a cell's volume. It conserves the total, stays
 * within the old extremes, and is stable at any coefficient.
 */
final class Diffusion {
  private final int[] parents;

  /** The volume that a node exchanges with its parent in a step, µm³. */
  private final double[] exchanged;

  private final double[] volumes;

  /** A node's own volume, and what it gains from eliminating its descendants. */
  private final double[] held;

  /** For a step over which the coefficient times the time is {@code spread} > 0, in µm². */
  Diffusion(List<Compartment> nodes, double spread) {
    parents = nodes.stream().mapToInt(Compartment::parent).toArray();
    exchanged = nodes.stream().mapToDouble(node -> node.coupling() * spread).toArray();
    volumes = nodes.stream().mapToDouble(node -> node.area() * node.diameter() / 4).toArray();
    held = volumes.clone();
    for (int node = parents.length - 1; node > 0; node--) {
      held[parents[node]] += passed(node) * held[node];
    }
  }

  void step(double[] values) {
    for (int node = 0; node < values.length; node++) {
      values[node] *= volumes[node];
    }
    for (int node = values.length - 1; node > 0; node--) {
      values[parents[node]] += passed(node) * values[node];
    }
    values[0] /= held[0];
    for (int node = 1; node < values.length; node++) {
      values[node] =
          values[node] / (held[node] + exchanged[node]) + passed(node) * values[parents[node]];
    }
  }

  /** Written so that a joint with no resistance passes everything. */
  private double passed(int node) {
    return 1 / (1 + held[node] / exchanged[node]);
  }
}

package org.dualcable.solver.internal.check;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.dualcable.solver.Traces;
import org.dualcable.solver.internal.error.ModelFacts;
import org.dualcable.solver.internal.error.RunDerivative;

/**
 * Finds a reset that is written as a {@code select}. A parameter moves the reset by whole steps, so
 * the derivative misses that, and so do tiny differences. Differences over 1% do not.
 */
public final class HiddenJumps {
  /** The share of the samples at which a derivative must be plainly wrong. */
  private static final double WIDESPREAD = 0.05;

  private HiddenJumps() {}

  /** The first sensitivity that is wrong for this reason. */
  public static Optional<String> fault(ModelFacts facts, ExactComparison exact) {
    List<String> suspects = facts.choosers(true);
    Traces run = exact.run;
    for (String parameter : suspects.isEmpty() ? List.<String>of() : run.parameters()) {
      double magnitude = RunDerivative.magnitude(facts.model, parameter);
      // Coarse steps may not move a reset at all for a change of 1%, and long runs move it too far.
      for (double share : new double[] {0.01, 0.04, 0.002}) {
        RunDerivative near =
            exact.shifted.central(Map.of(parameter, magnitude), share).orElse(null);
        RunDerivative far =
            exact.shifted.central(Map.of(parameter, magnitude), 2 * share).orElse(null);
        for (int probe = 0; near != null && far != null && probe < near.traces.length; probe++) {
          String name = run.probes().get(probe);
          double[] claimed = RunDerivative.of(run, Map.of(parameter, magnitude)).traces[probe];
          int sample =
              contradiction(claimed, near.traces[probe], far.traces[probe], run.values(name));
          if (sample >= 0) {
            return Optional.of(
                String.format(
                    Locale.ROOT,
                    "d(%s)/d(%s) at %.6g ms is %.3g, but a change of %.2g%% gives %.3g. Mechanism %s"
                        + " jumps through a select, which hides how the time of the jump moves;"
                        + " write it as a threshold event, with m.when",
                    name,
                    parameter,
                    run.times()[sample],
                    claimed[sample] / magnitude,
                    100 * share,
                    near.traces[probe][sample] / magnitude,
                    String.join(" or ", suspects)));
          }
        }
      }
    }
    return Optional.empty();
  }

  /** The last of many samples at which two sizes of difference agree, but not the derivative. */
  private static int contradiction(double[] claimed, double[] near, double[] far, double[] values) {
    double[] sizes = Arrays.stream(near).map(Math::abs).sorted().toArray();
    double least = Math.max(0.1 * sizes[sizes.length / 2], 1e-4 * RunDerivative.largest(values));
    int count = 0;
    int last = -1;
    for (int i = 0; i < claimed.length; i++) {
      double miss = Math.abs(claimed[i] - near[i]);
      if (miss > least && miss > 0.3 * Math.abs(near[i]) && miss > 4 * Math.abs(far[i] - near[i])) {
        count++;
        last = i;
      }
    }
    return count > WIDESPREAD * claimed.length ? last : -1;
  }
}

package org.dualcable.tuning.fit.internal.loss;

import java.util.Arrays;
import java.util.List;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.internal.run.ClampCommand;
import org.dualcable.tuning.fit.Target;

/**
 * The times that a target leaves out for capacitive spikes. The jumps are those at the model's own
 * values, so that a fit compares the same samples throughout.
 */
final class Blanking {
  /** Times closer than this, in ms, are the same but for rounding. */
  private static final double TIE = 1e-6;

  private final double[] jumps;
  private final double duration;

  Blanking(Target target, Model model) {
    duration = target.blank();
    List<ClampCommand> clamps = duration > 0 ? ClampCommand.of(model) : List.of();
    if (duration > 0 && clamps.isEmpty()) {
      throw new ModelException(
          target, "blank follows the jumps of a voltage clamp, and there is none; use a window");
    }
    jumps = clamps.stream().flatMapToDouble(each -> Arrays.stream(each.jumps())).sorted().toArray();
  }

  /** From a jump itself until just before the duration has passed. */
  boolean covers(double time) {
    int found = Arrays.binarySearch(jumps, time + TIE);
    int last = found < 0 ? ~found - 1 : found;
    return last >= 0 && time + TIE < jumps[last] + duration;
  }
}

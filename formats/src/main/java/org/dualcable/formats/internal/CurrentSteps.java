package org.dualcable.formats.internal;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.tuning.fit.Target;

/** Finds the steps of a recorded stimulus. */
public final class CurrentSteps {
  /** A stimulus with more knots than this is a sampled signal, whose level stretches are chance. */
  private static final int MOST_KNOTS = 2000;

  private CurrentSteps() {}

  /** Every level stretch that begins with a jump and is not at the holding level, in order. */
  public static List<Target.Step> of(double[] times, double[] values) {
    List<Target.Step> steps = new ArrayList<>();
    for (int i = 1; i + 1 < times.length && times.length <= MOST_KNOTS; i++) {
      if (values[i] != values[0] && times[i] == times[i - 1] && values[i + 1] == values[i]) {
        steps.add(new Target.Step(times[i], times[i + 1] - times[i], values[i] - values[0]));
      }
    }
    return steps;
  }
}

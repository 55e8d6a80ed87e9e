package org.dualcable.cli.internal.fit;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.tuning.fit.Comparison;
import org.dualcable.tuning.fit.FitResult;
import org.dualcable.tuning.fit.internal.math.ArrayMath;

/** Finds targets of a current whose data seem to have the other sign convention. */
final class ReversedSign {
  /** The starting model opposes the data if the cosine between the two is below this. */
  private static final double OPPOSED = -0.5;

  /** A fit that leaves this fraction of the data's size has not made up for it. */
  private static final double UNEXPLAINED = 0.5;

  private ReversedSign() {}

  static List<String> warnings(FitResult result) {
    Map<String, List<String>> sweepsByProbe = new LinkedHashMap<>();
    for (Comparison before : result.before()) {
      if (isOpposed(before)
          && result.after().stream()
              .anyMatch(after -> after.target().equals(before.target()) && isUnexplained(after))) {
        sweepsByProbe
            .computeIfAbsent(before.target().probe(), probe -> new ArrayList<>())
            .add(before.sweep().name());
      }
    }
    return sweepsByProbe.entrySet().stream()
        .map(
            each ->
                ("the sign of the data for '%s' looks reversed (sweep %s): a probe's current is"
                        + " positive out of the cell, and NEURON's clamps report theirs into it."
                        + " Add invert = true to the target, or take it away")
                    .formatted(each.getKey(), String.join(", ", each.getValue())))
        .toList();
  }

  private static boolean isOpposed(Comparison start) {
    double[] data = start.data();
    double[] model = start.model();
    return start.hasData()
        && !start.isVoltage()
        && ArrayMath.dot(data, model) < OPPOSED * ArrayMath.norm(data) * ArrayMath.norm(model);
  }

  private static boolean isUnexplained(Comparison fitted) {
    double[] data = fitted.data();
    return fitted.rmsError() > UNEXPLAINED * ArrayMath.norm(data) / Math.sqrt(data.length);
  }
}

package org.dualcable.formats.recording.internal;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.dualcable.formats.internal.Decimals;

/** Compares a command with the amplifier's record of what it delivered. */
public final class CommandCheck {
  /** A shorter piece is mostly the settling of its edge. */
  private static final int MIN_SAMPLES = 10;

  private static final double MIN_MS = 1;

  /** Wider than an error of calibration, and narrower than a wrong gain of 2 or 10. */
  private static final double SHARE_OF_RANGE = 0.15;

  /** A monitor's own offset stays below these. */
  private static final double FLOOR_NA = 0.01;

  private static final double FLOOR_MV = 5;

  private CommandCheck() {}

  /**
   * Warns if, over one of the command's straight pieces, the median of recorded less commanded is
   * more than 15% of the command's range, and more than 10 pA or 5 mV. Medians are blind to spike
   * artefacts and to the settling of an edge.
   */
  public static void warnOfDeparture(
      Knots command, Trace recorded, String sweep, RecordingBuilder builder) {
    double[] knots = command.times();
    DoubleSummaryStatistics levels = Arrays.stream(command.values()).summaryStatistics();
    boolean current = recorded.unit().isCurrent();
    double worst =
        Math.max(
            SHARE_OF_RANGE * (levels.getMax() - levels.getMin()), current ? FLOOR_NA : FLOOR_MV);
    Trace finite = recorded.finite();
    double[] t = finite.times();
    String found = null;
    int to = 0;
    for (int k = 1; k < knots.length; k++) {
      int from = to;
      while (to < t.length && t[to] < knots[k]) {
        to++;
      }
      if (to - from < MIN_SAMPLES || knots[k] - knots[k - 1] < MIN_MS) {
        continue;
      }
      double departure =
          new Median()
              .evaluate(
                  IntStream.range(from, to)
                      .mapToDouble(i -> finite.values()[i] - command.at(t[i]))
                      .toArray());
      if (Math.abs(departure) > worst) {
        worst = Math.abs(departure);
        double middle = (knots[k - 1] + knots[k]) / 2;
        found =
            "at "
                + UnitRules.rounded(middle)
                + " ms of sweep "
                + Decimals.quote(sweep)
                + " it is "
                + shown(command.at(middle) + departure, current)
                + ", and the command "
                + shown(command.at(middle), current);
      }
    }
    if (found != null) {
      builder.warnOnce(
          "departure",
          "the recorded "
              + (current ? "current" : "voltage")
              + " departs from the command: "
              + found
              + ". The command is played; stimulus_as = \"samples\" or \"step\" plays the record");
    }
  }

  private static String shown(double value, boolean current) {
    return UnitRules.rounded(current ? 1000 * value : value) + (current ? " pA" : " mV");
  }
}

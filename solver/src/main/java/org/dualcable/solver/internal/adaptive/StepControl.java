package org.dualcable.solver.internal.adaptive;

import java.util.Arrays;

/** Chooses the length and order of steps, from the values alone. Times are ms. */
final class StepControl {
  static final int HIGHEST_ORDER = 4;

  private static final double SAFETY = 0.85;
  private static final double MOST_GROWTH = 1.6;
  private static final double MOST_SHRINKING = 0.2;

  /**
   * A step changes by whole 32nds, so rounding, as of another back end, almost never changes it.
   */
  private static final int PARTS = 32;

  /**
   * By order less one, and by factor in those parts: the largest error that allows it. The factor
   * is SAFETY * error^(-1 / (order + 1)), and a power would cost a tenth of a small model's step.
   */
  private static final double[][] ALLOWED_ERRORS =
      new double[HIGHEST_ORDER][1 + (int) (MOST_GROWTH * PARTS)];

  static {
    for (int order = 1; order <= HIGHEST_ORDER; order++) {
      int power = order + 1;
      Arrays.setAll(
          ALLOWED_ERRORS[order - 1], parts -> StrictMath.pow(SAFETY * PARTS / parts, power));
    }
  }

  /** The fastest change after an event that the steps resolve even where no value shows it. */
  private static final double SHORTEST_TIME_SCALE = 0.02;

  private static final double LONGEST_TIME_SCALE = 100;

  final Ringing ringing = new Ringing();

  /** The length to try next. */
  double length;

  /** The order of the last step, or 0 just after an event. */
  int order;

  /** The time of the last event. */
  double restart;

  /**
   * A step's largest share of a time scale. Sensitivities can relax while the values rest, so the
   * values' error alone would not make them converge. Steps of at most this share of the time since
   * the last event resolve every decay that began there.
   */
  private final double resolution;

  StepControl(double tolerance) {
    resolution = 0.25 * Math.sqrt(Math.sqrt(tolerance / 1e-3));
  }

  void restartAt(double time) {
    restart = time;
    order = 0;
    length = Double.POSITIVE_INFINITY;
    ringing.forget();
  }

  /** The time over which a sensitivity may change, whatever the values do. */
  double timeScale(double start, double inputTimeScale) {
    double sinceEvent = start - restart;
    return Math.min(
        Math.min(sinceEvent + SHORTEST_TIME_SCALE, ringing.timeScale(sinceEvent)),
        Math.min(LONGEST_TIME_SCALE, inputTimeScale));
  }

  /** Whether a time scale, and not the values' error, limits the next step. */
  boolean isLimitedBy(double timeScale) {
    return length >= resolution * timeScale;
  }

  /** The order of a step of this length. */
  int orderFor(double stepLength) {
    return Math.min(order + 1, ringing.needsLowOrder(stepLength) ? 2 : HIGHEST_ORDER);
  }

  /** The end of the step from {@code start}, which lands on {@code limit} and never passes it. */
  double end(double start, double limit, double timeScale) {
    double wanted = Math.min(length, resolution * timeScale);
    // The last few steps share what is left, so that none is a sliver.
    double parts = Math.ceil((limit - start) / wanted - 0.05);
    return parts <= 1 ? limit : start + (parts <= 3 ? (limit - start) / parts : wanted);
  }

  /** Plans the next try from the last one's length and its error, of which 1 is allowed. */
  void adapt(double tried, int triedOrder, double error) {
    double[] allowed = ALLOWED_ERRORS[triedOrder - 1];
    int parts = allowed.length - 1;
    while (parts > MOST_SHRINKING * PARTS && !(error <= allowed[parts])) {
      parts--;
    }
    length = tried * Math.max(MOST_SHRINKING, (double) parts / PARTS);
  }

  void copyFrom(StepControl other) {
    length = other.length;
    order = other.order;
    restart = other.restart;
    ringing.copyFrom(other.ringing);
  }
}

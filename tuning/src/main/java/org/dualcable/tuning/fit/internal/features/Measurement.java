package org.dualcable.tuning.fit.internal.features;

import java.util.List;
import org.dualcable.ad.Dual;
import org.jspecify.annotations.Nullable;

/** One feature of one trace: its values, or how far the trace is from having it. Immutable. */
public final class Measurement {
  /** BluePyOpt's score of a missing feature. */
  public static final double MISSING_SCORE = 250;

  /** The least residual of a missing feature, which is worse than a poor value. */
  private static final double MISSING_RESIDUAL = 30;

  /** From 0 to 1, how near a count is to one more and to one fewer. */
  private record Leaning(Dual up, Dual down) {}

  private final List<Dual> values;
  private final Dual shortfall;
  private final @Nullable Leaning leaning;

  private Measurement(List<Dual> values, Dual shortfall, @Nullable Leaning leaning) {
    this.values = values;
    this.shortfall = shortfall;
    this.leaning = leaning;
  }

  static Measurement of(List<Dual> values) {
    return new Measurement(values, values.get(0).constant(0), null);
  }

  static Measurement missing(Dual shortfall) {
    return new Measurement(List.of(), shortfall, null);
  }

  static Measurement count(Dual count, Dual towardsMore, Dual towardsFewer) {
    return new Measurement(
        List.of(count), count.constant(0), new Leaning(towardsMore, towardsFewer));
  }

  /** Whether the trace has the feature. */
  public boolean isPresent() {
    return !values.isEmpty();
  }

  /** One value, or one for each spike or interval; none if the feature is missing. */
  public List<Dual> values() {
    return values;
  }

  /** The mean of the values of a feature that is present. */
  public Dual mean() {
    return Duals.mean(values);
  }

  /** The mean without its slopes; NaN if the feature is missing. */
  public double value() {
    return isPresent() ? mean().value() : Double.NaN;
  }

  /**
   * How much a trace lacks of having the feature, roughly in spikes, and 0 if it has it. Going down
   * its slope leads to the feature.
   */
  public Dual shortfall() {
    return shortfall;
  }

  /** The mean of |value - mean| / sd over the values, as eFEL and BluePyOpt score a feature. */
  public double score(double mean, double sd) {
    return values.stream()
        .mapToDouble(each -> Math.abs(each.value() - mean) / sd)
        .average()
        .orElse(MISSING_SCORE);
  }

  /**
   * For an optimiser: each value's z-score, or one large residual that falls with the shortfall.
   */
  public List<Dual> residuals(double mean, double sd) {
    return values.size() > 1
        ? Duals.map(values, each -> each.sub(mean).div(sd))
        : List.of(residualOfMean(mean, sd));
  }

  /**
   * The same for the mean of the values. A count that is wrong gets a fraction, which leans towards
   * the right one and gives a slope, but keeps it at least a half away.
   */
  public Dual residualOfMean(double mean, double sd) {
    if (!isPresent()) {
      return shortfall.add(1).mul(MISSING_RESIDUAL);
    }
    Dual error = mean().sub(mean);
    if (leaning == null) {
      return error.div(sd);
    }
    double room = Math.max(0, Math.min(1, Math.abs(error.value()) - 0.5));
    Dual lean = error.value() < 0 ? leaning.up() : leaning.down().neg();
    return lean.mul(room).add(error.value()).div(sd);
  }
}

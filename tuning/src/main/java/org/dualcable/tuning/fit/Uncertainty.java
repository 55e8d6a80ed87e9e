package org.dualcable.tuning.fit;

import java.util.List;
import java.util.OptionalDouble;
import org.dualcable.tuning.fit.internal.uncertainty.Covariance;

/**
 * How well the data determine each parameter, from the curvature of the loss at the fit. It is a
 * local, linear estimate, under the {@link #noiseAssumption}. Immutable.
 */
public final class Uncertainty {
  /** A 95% interval. */
  public record Interval(double low, double high) {}

  private static final double Z_95 = 1.959964;

  private final Covariance covariance;

  Uncertainty(Covariance covariance) {
    this.covariance = covariance;
  }

  /** The standard error in the parameter's unit; empty if the data do not limit it at all. */
  public OptionalDouble standardError(String parameter) {
    double error = covariance.standardError(indexOf(parameter));
    return Double.isFinite(error) ? OptionalDouble.of(error) : OptionalDouble.empty();
  }

  /**
   * The 95% interval, cut off at the bounds. For a positive quantity it is symmetric on a log
   * scale. Where there is no standard error, it is the whole range.
   */
  public Interval interval(String parameter) {
    int index = indexOf(parameter);
    return new Interval(covariance.reach(index, -Z_95), covariance.reach(index, Z_95));
  }

  /** Whether the standard error is under half of a positive quantity, or 10 mV of a potential. */
  public boolean isDetermined(String parameter) {
    return covariance.isDetermined(indexOf(parameter));
  }

  /** The correlation of two estimates; NaN if either has no standard error or is fixed. */
  public double correlation(String one, String other) {
    return covariance.correlation(indexOf(one), indexOf(other));
  }

  /** What the data cannot determine, and which parameters ended on a bound, a sentence each. */
  public List<String> findings() {
    return covariance.findings();
  }

  /** What was assumed about the noise, in words. */
  public String noiseAssumption() {
    return covariance.assumption();
  }

  private int indexOf(String parameter) {
    int index = covariance.parameters().indexOf(parameter);
    if (index < 0) {
      throw new IllegalArgumentException(
          "'" + parameter + "' is not one of " + covariance.parameters());
    }
    return index;
  }
}

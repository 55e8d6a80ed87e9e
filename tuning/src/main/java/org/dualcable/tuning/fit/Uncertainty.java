package org.dualcable.tuning.fit;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.dualcable.ad.Dual;
import org.dualcable.tuning.fit.internal.uncertainty.Covariance;
import org.dualcable.tuning.fit.internal.uncertainty.Misfit;

/**
 * How well the data determine each parameter, from the curvature of the loss at the fit. It is a
 * local, linear estimate, under the {@link #noiseAssumption}. Immutable.
 */
public final class Uncertainty {
  /** A 95% interval. */
  public record Interval(double low, double high) {}

  private static final String MISFIT =
      "So the intervals are too narrow: they describe noise alone, and not the model's own error.";

  private final Covariance covariance;
  private final Misfit misfit;

  /** The parameters in which good starts differ widely. */
  private final List<String> undecided;

  Uncertainty(Covariance covariance) {
    this(covariance, List.of(), List.of());
  }

  private Uncertainty(Covariance covariance, List<Comparison> targets, List<StartResult> family) {
    this.covariance = covariance;
    misfit = new Misfit(targets.stream().filter(each -> !each.sweep().heldOut()).toList());
    undecided = covariance.parameters().stream().filter(name -> differ(family, name)).toList();
  }

  /** With what the curvature cannot show: the model's error, and other models as good as this. */
  Uncertainty given(List<Comparison> targets, List<StartResult> family) {
    return new Uncertainty(covariance, targets, family);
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
    return new Interval(
        covariance.reach(index, -Covariance.Z_95), covariance.reach(index, Covariance.Z_95));
  }

  /**
   * Whether the standard error is under half of a positive quantity, or 10 mV of a potential, the
   * {@link FitResult#family} agrees as closely, and there are no {@link #misfits}.
   */
  public boolean isDetermined(String parameter) {
    return !isLoose(parameter) && misfit.visible.isEmpty();
  }

  /** Whether a parameter would not be determined even if the model were right. */
  public boolean isLoose(String parameter) {
    return !covariance.isDetermined(indexOf(parameter)) || undecided.contains(parameter);
  }

  /** A {@link Derived} value at the fit, with what the parameters' errors make of it. */
  public record Estimate(double value, double standardError, Interval interval) {}

  /** The problem's derived values by name. A standard error may be infinite. */
  public Map<String, Estimate> derived() {
    Map<String, Estimate> all = new LinkedHashMap<>();
    for (Derived each : covariance.problem().derived()) {
      Dual value = covariance.valueOf(each.value());
      double error = covariance.standardError(value.partials());
      double reach = Covariance.Z_95 * error;
      // Like a parameter, what cannot be negative is symmetric on a log scale.
      double factor = Math.exp(reach / value.value());
      boolean isPositive = each.bounds().min() >= 0 && value.value() > 0;
      double low = isPositive ? value.value() / factor : value.value() - reach;
      double high = isPositive ? value.value() * factor : value.value() + reach;
      Interval interval =
          new Interval(Math.max(each.bounds().min(), low), Math.min(each.bounds().max(), high));
      all.put(each.name(), new Estimate(value.value(), error, interval));
    }
    return all;
  }

  /** How the model visibly differs from the fitted data, a sentence each. */
  public List<String> misfits() {
    return misfit.visible.isEmpty()
        ? List.of()
        : Stream.concat(misfit.visible.stream(), Stream.of(MISFIT)).toList();
  }

  /** The correlation of two estimates; NaN if either has no standard error or is fixed. */
  public double correlation(String one, String other) {
    return covariance.correlation(indexOf(one), indexOf(other));
  }

  /**
   * The {@link #misfits}, what the data cannot determine, and which parameters ended on a bound, a
   * sentence each.
   */
  public List<String> findings() {
    List<String> all = new ArrayList<>(misfits());
    all.addAll(misfit.slight);
    if (!undecided.isEmpty()) {
      all.add(
          "Starts that fit about equally well differ widely in "
              + String.join(", ", undecided)
              + ".");
    }
    all.addAll(covariance.findings());
    return List.copyOf(all);
  }

  /** What was assumed about the noise, in words. */
  public String noiseAssumption() {
    return covariance.assumption();
  }

  private boolean differ(List<StartResult> family, String parameter) {
    return family.stream()
        .map(start -> Objects.requireNonNull(start.values().get(parameter)))
        .anyMatch(value -> covariance.isFar(indexOf(parameter), value));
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

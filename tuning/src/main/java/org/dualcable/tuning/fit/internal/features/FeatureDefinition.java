package org.dualcable.tuning.fit.internal.features;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import org.dualcable.ad.Dual;
import org.dualcable.tuning.fit.Feature;

/** One feature: its name, its unit, and how it is measured. Immutable. */
public final class FeatureDefinition {
  /** What a feature needs of the protocol, whatever the cell does. */
  enum Need {
    TIME_BEFORE,
    TIME_AFTER,
    CURRENT
  }

  /** A mean within this many deviations of 0 is as good as 0. */
  private static final double NEAR_ZERO = 2;

  private final String name;
  private final String unit;
  private final DoubleUnaryOperator tolerance;
  private final Function<Response, Measurement> rule;
  private final List<Need> needs;

  private FeatureDefinition(
      String name,
      String unit,
      DoubleUnaryOperator tolerance,
      Function<Response, Measurement> rule,
      List<Need> needs) {
    this.name = name;
    this.unit = unit;
    this.tolerance = tolerance;
    this.rule = rule;
    this.needs = needs;
  }

  static FeatureDefinition measured(
      String name, FeatureScale scale, Function<Response, Measurement> rule) {
    return new FeatureDefinition(name, scale.unit, scale::tolerance, rule, List.of());
  }

  /** A feature with a value for each spike or interval. With none, it lacks a spike. */
  static FeatureDefinition each(
      String name, FeatureScale scale, Function<Response, List<Dual>> rule) {
    return measured(
        name, scale, response -> Measurement.of(response.atLeast(1, rule.apply(response))));
  }

  /** A feature with one value. */
  static FeatureDefinition one(String name, FeatureScale scale, Function<Response, Dual> rule) {
    return measured(name, scale, single(rule));
  }

  static FeatureDefinition one(Feature feature, Function<Response, Dual> rule) {
    return new FeatureDefinition(
        feature.key(), feature.unit(), expected -> feature.tolerance(), single(rule), List.of());
  }

  FeatureDefinition needing(Need... more) {
    List<Need> all = new ArrayList<>(needs);
    all.addAll(List.of(more));
    return new FeatureDefinition(name, unit, tolerance, rule, List.copyOf(all));
  }

  /** The same feature, as one of a spike's shape. A threshold event lacks it. */
  FeatureDefinition ofShape() {
    Function<Response, Measurement> own =
        response ->
            response.trace.hasEvents() && !response.excursions().isEmpty()
                ? Measurement.missing(response.zero)
                : rule.apply(response);
    return new FeatureDefinition(name, unit, tolerance, own, needs);
  }

  /** The name in model files. */
  public String name() {
    return name;
  }

  /** The unit; empty for a pure number. */
  public String unit() {
    return unit;
  }

  /** A deviation for a target that gives none, near an expected value. */
  public double tolerance(double expected) {
    return tolerance.applyAsDouble(expected);
  }

  /** The feature of a recording or of a model's run. */
  public Measurement measure(Response response) {
    try {
      Measurement found = rule.apply(response);
      boolean isFinite = found.values().stream().allMatch(each -> Double.isFinite(each.value()));
      return isFinite ? found : Measurement.missing(response.zero.constant(1));
    } catch (MissingFeature missing) {
      return Measurement.missing(missing.shortfall);
    }
  }

  /**
   * The same, against the mean and deviation of some cells. If those have a rate that is as good as
   * 0, some of them lacked its spikes and were counted as 0 Hz, and so is this one.
   */
  public Measurement measure(Response response, double mean, double sd) {
    Measurement found = measure(response);
    boolean isZero = !found.isPresent() && unit.equals("Hz") && mean <= NEAR_ZERO * sd;
    return isZero
        ? Measurement.count(response.zero, found.shortfall().subFrom(1), response.zero)
        : found;
  }

  /**
   * Why no cell could have the feature under a protocol, as a sentence.
   *
   * @param current the step's amplitude in nA, or 0 if there is none
   */
  public Optional<String> problem(double start, double end, double duration, double current) {
    String lacking = "";
    if (start >= duration) {
      lacking = "a stimulus that starts before the run ends at %s ms".formatted(duration);
    } else if (needs.contains(Need.TIME_BEFORE) && start <= 0) {
      lacking = "some time before the stimulus, which starts at %s ms".formatted(start);
    } else if (needs.contains(Need.TIME_AFTER) && end >= duration) {
      lacking = "some time after the stimulus, but the run ends at %s ms".formatted(duration);
    } else if (needs.contains(Need.CURRENT) && current == 0) {
      lacking = "a current step whose amplitude is not 0";
    }
    return lacking.isEmpty()
        ? Optional.empty()
        : Optional.of("the feature " + name + " needs " + lacking);
  }

  @Override
  public String toString() {
    return name;
  }

  private static Function<Response, Measurement> single(Function<Response, Dual> rule) {
    return response -> Measurement.of(List.of(rule.apply(response)));
  }
}

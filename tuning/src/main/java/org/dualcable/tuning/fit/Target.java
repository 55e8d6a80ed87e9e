package org.dualcable.tuning.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.dualcable.solver.ModelException;
import org.dualcable.tuning.fit.internal.features.FeatureLibrary;
import org.dualcable.tuning.fit.internal.features.Setting;
import org.jspecify.annotations.Nullable;

/** Data that one of a model's probes should match, and how the two are compared. Immutable. */
public final class Target {
  /** A span of time in ms, with both ends. */
  public record Window(double from, double to) {
    /** The end must lie after the start. */
    public Window {
      if (!(from < to)) {
        throw new ModelException("a window cannot go from %s to %s ms".formatted(from, to));
      }
    }
  }

  /** A current step in ms and nA, which rest, input resistance and sag refer to. */
  public record Step(double start, double duration, double amplitude) {}

  /**
   * A feature that is asked for by its name.
   *
   * @param mean its wanted value, or NaN for that of the data
   * @param sd the error that counts as 1, or NaN for the feature's usual one
   */
  public record NamedFeature(String name, double mean, double sd) {}

  /** The name that asks for a recording's spike times, spike shapes and voltage in between. */
  public static final String FIRING = "firing";

  private final String probe;
  private final double[] times;
  private final double[] values;
  private double weight = 1;
  private double blank;
  private double spikeThreshold = -10;
  private List<Window> windows = List.of();
  private Map<Feature, Double> features = Map.of();
  private List<NamedFeature> named = List.of();
  private Map<String, Double> featureWeights = Map.of();
  private Map<String, Double> settings = Map.of();
  private List<Step> protocol = List.of();
  private double[] deviations = {};
  private @Nullable SummaryCurve curve;
  private @Nullable Window stimulus;
  private @Nullable Step step;
  private @Nullable SampleResidual residual;
  private @Nullable TraceLoss loss;

  private Target(String probe, double[] times, double[] values) {
    this.probe = probe;
    this.times = times;
    this.values = values;
  }

  /**
   * Data at increasing times in ms, compared sample by sample unless features or a loss are given.
   * Samples outside the run are not used.
   */
  public static Target of(String probe, double[] times, double[] values) {
    if (times.length != values.length || times.length < 2) {
      throw new ModelException("a target needs as many values as times, and at least two");
    }
    for (int i = 0; i < times.length; i++) {
      if (!Double.isFinite(times[i] + values[i]) || (i > 0 && times[i] <= times[i - 1])) {
        throw new ModelException(
            "sample %d of the target, (%s, %s), is not finite or not later than the one before"
                .formatted(i + 1, times[i], values[i]));
      }
    }
    return new Target(probe, times.clone(), values.clone());
  }

  /**
   * The points of a summary curve, each with its standard deviation. Its {@link #times} are the
   * values of x, which must not decrease. It takes a weight, and none of the options of a trace.
   */
  public static Target ofCurve(
      String probe, SummaryCurve curve, double[] x, double[] y, double[] deviations) {
    if (x.length != y.length || x.length != deviations.length || x.length == 0) {
      throw new ModelException("a curve needs a point, and a y and a deviation for each x");
    }
    for (int i = 0; i < x.length; i++) {
      requirePositive("a standard deviation", deviations[i]);
      if (!Double.isFinite(x[i] + y[i]) || (i > 0 && x[i] < x[i - 1])) {
        throw new ModelException(
            "point %d of the curve, (%s, %s), is not finite or lies left of the one before"
                .formatted(i + 1, x[i], y[i]));
      }
    }
    Target target = new Target(probe, x.clone(), y.clone());
    target.curve = curve;
    target.deviations = deviations.clone();
    return target;
  }

  /** A target with no trace, to be given features with their means and deviations. */
  public static Target ofFeatures(String probe) {
    return new Target(probe, new double[0], new double[0]);
  }

  /** With a factor on its squared errors, relative to other targets. It is 1 by default. */
  public Target withWeight(double factor) {
    requirePositive("a weight", factor);
    return changed(copy -> copy.weight = factor);
  }

  /** With one more window. Once there is one, samples outside all windows do not count. */
  public Target withWindow(double from, double to) {
    List<Window> more = new ArrayList<>(windows);
    more.add(new Window(from, to));
    return changed(copy -> copy.windows = List.copyOf(more));
  }

  /** Without the samples for so many ms after each jump of a clamp's command. */
  public Target withBlank(double duration) {
    if (!(duration >= 0) || Double.isInfinite(duration)) {
      throw new ModelException("the time to blank must be 0 or more, not " + duration);
    }
    return changed(copy -> copy.blank = duration);
  }

  /** With one more feature. Once there is one, the trace counts only if it is among them. */
  public Target withFeature(Feature feature) {
    return withFeature(feature, feature.tolerance());
  }

  /** With one more feature, and the difference in it that adds 1 to the loss. */
  public Target withFeature(Feature feature, double tolerance) {
    requirePositive("a tolerance", tolerance);
    Map<Feature, Double> more = new TreeMap<>(features);
    more.put(feature, tolerance);
    return changed(copy -> copy.features = Collections.unmodifiableMap(more));
  }

  /** With one more feature of the data: one of eFEL's, a {@link Feature#key} or {@link #FIRING}. */
  public Target withFeature(String name) {
    return plain(name)
        .map(this::withFeature)
        .orElseGet(() -> with(new NamedFeature(name, Double.NaN, Double.NaN)));
  }

  /** The same, with the error that counts as 1. For {@link #FIRING} it scales the usual ones. */
  public Target withFeature(String name, double tolerance) {
    requirePositive("a tolerance", tolerance);
    return plain(name)
        .map(feature -> withFeature(feature, tolerance))
        .orElseGet(() -> with(new NamedFeature(name, Double.NaN, tolerance)));
  }

  /** With one more feature that should have this mean. It adds about |value - mean| / sd. */
  public Target withFeature(String name, double mean, double sd) {
    requirePositive("a standard deviation", sd);
    if (!Double.isFinite(mean)) {
      throw new ModelException("the mean of " + name + " must be finite, not " + mean);
    }
    if (FeatureLibrary.find(name).isEmpty() && (name.equals(FIRING) || plain(name).isPresent())) {
      throw new ModelException(name + " compares whole traces, and so cannot have a mean");
    }
    return with(new NamedFeature(name, mean, sd));
  }

  /** With a factor on the part of the loss of one of its {@link #namedFeatures}; 1 by default. */
  public Target withFeatureWeight(String name, double factor) {
    requirePositive("a weight", factor);
    if (named.stream().noneMatch(each -> each.name().equals(name))) {
      throw new ModelException(name + " is no z-score of this target, and so cannot have a weight");
    }
    return changed(copy -> copy.featureWeights = with(featureWeights, name, factor));
  }

  /** With one of eFEL's settings, such as {@code strict_stiminterval}. A flag is 0 or 1. */
  public Target withSetting(String name, double value) {
    Setting.check(name, value);
    return changed(copy -> copy.settings = with(settings, name, value));
  }

  /** With the start and end of the stimulus that features refer to, in ms. */
  public Target withStimulus(double from, double to) {
    Window window = new Window(from, to);
    return changed(copy -> copy.stimulus = window);
  }

  /** With all the current steps of a recorded stimulus, in place of those in the sweep's model. */
  public Target withProtocol(List<Step> steps) {
    return changed(copy -> copy.protocol = List.copyOf(steps));
  }

  /** With the voltage that a spike crosses, -10 mV by default. It ends 10 mV lower. */
  public Target withSpikeThreshold(double millivolts) {
    if (!Double.isFinite(millivolts)) {
      throw new ModelException("a spike threshold must be finite, not " + millivolts);
    }
    return changed(copy -> copy.spikeThreshold = millivolts);
  }

  /** With the step that features refer to, in place of the sweep's first {@code step} stimulus. */
  public Target withStep(Step currentStep) {
    return changed(copy -> copy.step = currentStep);
  }

  /** With a residual of the user's own, in place of the trace and beside any features. */
  public Target withResidual(SampleResidual own) {
    return changed(copy -> copy.residual = own);
  }

  /** With a loss of the user's own, in place of the trace and beside any features. */
  public Target withLoss(TraceLoss own) {
    return changed(copy -> copy.loss = own);
  }

  /** The name of the model's probe. */
  public String probe() {
    return probe;
  }

  /** Whether it has a trace. If not, its times and values are empty. */
  public boolean hasData() {
    return times.length > 0;
  }

  /** The features that are not among {@link #features}. */
  public List<NamedFeature> namedFeatures() {
    return named;
  }

  /** The factor on a named feature's part of the loss, besides the target's {@link #weight}. */
  public double featureWeight(String name) {
    return featureWeights.getOrDefault(name, 1.0);
  }

  /** Those of eFEL's settings that were given. */
  public Map<String, Double> settings() {
    return settings;
  }

  /** The stimulus's span, if it was given. */
  public Optional<Window> stimulus() {
    return Optional.ofNullable(stimulus);
  }

  /** The steps that were given. */
  public List<Step> protocol() {
    return protocol;
  }

  /** A copy of the times. */
  public double[] times() {
    return times.clone();
  }

  /** A copy of the data. */
  public double[] values() {
    return values.clone();
  }

  /** How the data were measured, if they are a summary curve and no trace. */
  public Optional<SummaryCurve> curve() {
    return Optional.ofNullable(curve);
  }

  /** A copy of a curve's standard deviations; empty for a trace. */
  public double[] deviations() {
    return deviations.clone();
  }

  /** The factor on its squared errors. */
  public double weight() {
    return weight;
  }

  /** The windows; none means all of the data. */
  public List<Window> windows() {
    return windows;
  }

  /** The time after each jump of a command that does not count, ms. */
  public double blank() {
    return blank;
  }

  /** The features that were asked for, with their tolerances. */
  public Map<Feature, Double> features() {
    return features;
  }

  /** The voltage that a spike crosses, mV. */
  public double spikeThreshold() {
    return spikeThreshold;
  }

  /** The step that was given. */
  public Optional<Step> step() {
    return Optional.ofNullable(step);
  }

  /** The user's residual. */
  public Optional<SampleResidual> residual() {
    return Optional.ofNullable(residual);
  }

  /** The user's loss. */
  public Optional<TraceLoss> loss() {
    return Optional.ofNullable(loss);
  }

  private static Optional<Feature> plain(String name) {
    return Arrays.stream(Feature.values()).filter(each -> each.key().equals(name)).findFirst();
  }

  private Target with(NamedFeature feature) {
    if (!feature.name().equals(FIRING)) {
      FeatureLibrary.named(feature.name());
    }
    List<NamedFeature> more = new ArrayList<>(named);
    more.removeIf(each -> each.name().equals(feature.name()));
    more.add(feature);
    return changed(copy -> copy.named = List.copyOf(more));
  }

  private static Map<String, Double> with(Map<String, Double> map, String key, double value) {
    Map<String, Double> more = new TreeMap<>(map);
    more.put(key, value);
    return Collections.unmodifiableMap(more);
  }

  private Target changed(Consumer<Target> change) {
    Target copy = new Target(probe, times, values);
    copy.curve = curve;
    copy.deviations = deviations;
    copy.blank = blank;
    copy.weight = weight;
    copy.spikeThreshold = spikeThreshold;
    copy.windows = windows;
    copy.features = features;
    copy.named = named;
    copy.featureWeights = featureWeights;
    copy.settings = settings;
    copy.protocol = protocol;
    copy.stimulus = stimulus;
    copy.step = step;
    copy.residual = residual;
    copy.loss = loss;
    change.accept(copy);
    return copy;
  }

  private static void requirePositive(String what, double value) {
    if (!(value > 0) || Double.isInfinite(value)) {
      throw new ModelException(what + " must be a positive number, not " + value);
    }
  }
}

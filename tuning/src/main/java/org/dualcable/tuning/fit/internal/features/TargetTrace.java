package org.dualcable.tuning.fit.internal.features;

import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.dualcable.ad.Dual;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Setup;
import org.dualcable.tuning.fit.Feature;
import org.dualcable.tuning.fit.Target;
import org.dualcable.tuning.fit.internal.math.ArrayMath;

/** The samples of a target that count, and what can be said of them without a simulation. */
public final class TargetTrace {
  /** Spikes less than this apart overlap, ms. */
  private static final double OVERLAP = 1;

  public final Target target;
  public final double[] times;
  public final double[] values;
  public final double[] spikes;
  public final Probe probe;
  public final Optional<Target.Step> step;

  /** The standard deviation of the values. */
  public final double spread;

  /** The standard deviation of their white noise. */
  public final double noise;

  /** The model is the sweep's own. */
  public TargetTrace(Target target, Model model, RunSettings settings) {
    this.target = target;
    probe = Objects.requireNonNull(model.probes().get(target.probe()));
    double[] allTimes = target.times();
    double[] allValues = target.values();
    double end = settings.duration() * (1 + 1e-12);
    int[] counted =
        IntStream.range(0, allTimes.length)
            .filter(i -> allTimes[i] >= 0 && allTimes[i] <= end && counts(target, allTimes[i]))
            .toArray();
    if (counted.length < 2) {
      throw new ModelException(
          target,
          "the data for '%s' go from %s to %s ms, and under two samples lie in the run of %s ms%s"
              .formatted(
                  target.probe(),
                  allTimes[0],
                  allTimes[allTimes.length - 1],
                  settings.duration(),
                  target.windows().isEmpty() ? "" : " and in a window"));
    }
    times = Arrays.stream(counted).mapToDouble(i -> allTimes[i]).toArray();
    values = Arrays.stream(counted).mapToDouble(i -> allValues[i]).toArray();
    step = target.step().or(() -> firstStep(model));
    spread = Math.sqrt(StatUtils.populationVariance(values));
    noise = noiseOf(values);
    spikes = spikesOf(values);
  }

  /** Throws {@link ModelException} unless the target can be compared with the model. */
  public static void check(Target target, Model model, RunSettings settings) {
    TargetTrace series = new TargetTrace(target, model, settings);
    for (Feature feature : List.of(Feature.REST, Feature.INPUT_RESISTANCE, Feature.SAG)) {
      if (target.features().containsKey(feature) && series.step.isEmpty()) {
        throw new ModelException(
            target, "the feature " + feature.key() + " needs a current step, and there is none");
      }
    }
  }

  public boolean isVoltage() {
    return probe.variable().equals("v");
  }

  /** Whether the target leaves the choice of loss to us. */
  public boolean isPlain() {
    return target.features().isEmpty() && target.residual().isEmpty() && target.loss().isEmpty();
  }

  public boolean hasOwnLoss() {
    return target.residual().isPresent() || target.loss().isPresent();
  }

  public boolean comparesSamples() {
    return isPlain() || !target.features().keySet().stream().allMatch(Measures::isNumber);
  }

  /** Whether a trace has the same spikes, each near enough to overlap the data's. */
  public boolean hasSpikesOf(double[] trace) {
    double[] others = spikesOf(trace);
    return others.length == spikes.length
        && IntStream.range(0, spikes.length)
            .allMatch(i -> Math.abs(others[i] - spikes[i]) < OVERLAP);
  }

  public double end() {
    return times[times.length - 1];
  }

  public double span() {
    return times[times.length - 1] - times[0];
  }

  /** The spike times of a trace at this series' times. */
  public double[] spikesOf(double[] trace) {
    if (!isVoltage()) {
      return new double[0];
    }
    SpikeTracker tracker = new SpikeTracker(times, target.spikeThreshold(), Dual.zero(0));
    tracker.replay(trace);
    return tracker.times.stream().mapToDouble(Dual::value).toArray();
  }

  /** The target's features that are single numbers, of a trace; NaN for those that it lacks. */
  public Map<Feature, Double> measure(double[] trace) {
    Measures measures = Measures.of(this, trace);
    Map<Feature, Double> found = new EnumMap<>(Feature.class);
    target.features().keySet().stream()
        .filter(Measures::isNumber)
        .forEach(each -> found.put(each, measures.get(each).map(Dual::value).orElse(Double.NaN)));
    return found;
  }

  private static boolean counts(Target target, double time) {
    for (Target.Window window : target.windows()) {
      if (window.from() <= time && time <= window.to()) {
        return true;
      }
    }
    return target.windows().isEmpty();
  }

  private static Optional<Target.Step> firstStep(Model model) {
    return model.placements().stream()
        .map(Model.Placement::setup)
        .filter(setup -> setup.mechanism().name().equals("step"))
        .map(
            setup ->
                new Target.Step(
                    valueOf(setup, "start", model),
                    valueOf(setup, "duration", model),
                    valueOf(setup, "amplitude", model)))
        .filter(step -> step.duration() > 0)
        .min(Comparator.comparingDouble(Target.Step::start));
  }

  private static double valueOf(Setup setup, String parameter, Model model) {
    return setup.values().getOrDefault(parameter, Quantity.of(0)).value(model::value);
  }

  /** From the median sixth difference, which a smooth signal and a few spikes leave alone. */
  private static double noiseOf(double[] values) {
    double[] weights = {1, -6, 15, -20, 15, -6, 1};
    double[] sizes = new double[Math.max(0, values.length + 1 - weights.length)];
    Arrays.setAll(
        sizes,
        i -> Math.abs(ArrayMath.dot(weights, Arrays.copyOfRange(values, i, i + weights.length))));
    double medianOfAbsoluteNormal = 0.6745;
    return sizes.length == 0
        ? 0
        : StatUtils.percentile(sizes, 50) / (medianOfAbsoluteNormal * ArrayMath.norm(weights));
  }
}

package org.dualcable.tuning.fit.internal.loss;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.dualcable.ad.Dual;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Probe;
import org.dualcable.solver.RunSettings;
import org.dualcable.tuning.fit.Feature;
import org.dualcable.tuning.fit.Target;
import org.dualcable.tuning.fit.internal.curves.CurveMeter;
import org.dualcable.tuning.fit.internal.features.FeatureLibrary;
import org.dualcable.tuning.fit.internal.features.Response;
import org.dualcable.tuning.fit.internal.features.VoltageTrace;
import org.dualcable.tuning.fit.internal.features.WhiteNoise;

/** The samples of a target that count, and what can be said of them without a simulation. */
public final class TargetTrace {
  /** Spikes less than this apart overlap, ms. */
  private static final double OVERLAP = 1;

  /**
   * A target without data is drawn at eFEL's interval, ms, but in no more than this many points.
   */
  private static final double INTERVAL = 0.1;

  private static final double MOST_POINTS = 1e6;

  public final Target target;
  public final double[] times;

  /** Empty for a target without data. */
  public final double[] values;

  public final double[] spikes;

  /** Whether both data and model are integrate-and-fire cells, so the data's spikes are resets. */
  final boolean hasResets;

  final Probe probe;
  final Protocol protocol;

  /** The standard deviation of the values. For a curve, this and the next are in deviations. */
  final double spread;

  /** The standard deviation of their white noise. */
  final double noise;

  /** The model is the sweep's own. */
  TargetTrace(Target target, Model model, RunSettings settings) {
    this.target = target;
    probe = Objects.requireNonNull(model.probes().get(target.probe()));
    double[] allTimes = target.hasData() ? target.times() : evenTimes(settings.duration());
    double[] allValues = target.values();
    double end = settings.duration() * (1 + 1e-12);
    Blanking blanking = new Blanking(target, model);
    int[] counted =
        IntStream.range(0, allTimes.length)
            .filter(i -> isCurve() || (allTimes[i] >= 0 && allTimes[i] <= end))
            .filter(i -> counts(target, allTimes[i]))
            .filter(i -> !blanking.covers(allTimes[i]))
            .toArray();
    if (counted.length < 2 && !isCurve()) {
      throw new ModelException(
          target,
          "the data for '%s' go from %s to %s ms, and under two samples lie in the run of %s ms%s"
              .formatted(
                  target.probe(),
                  allTimes[0],
                  allTimes[allTimes.length - 1],
                  settings.duration(),
                  (target.windows().isEmpty() ? "" : " and in a window")
                      + (target.blank() > 0 ? ", clear of the blanks" : "")));
    }
    times = Arrays.stream(counted).mapToDouble(i -> allTimes[i]).toArray();
    values =
        Arrays.stream(counted)
            .filter(i -> target.hasData())
            .mapToDouble(i -> allValues[i])
            .toArray();
    protocol = new Protocol(target, model, times[0], end());
    spread = target.hasData() ? Math.sqrt(StatUtils.populationVariance(values)) / deviation() : 0;
    noise = isCurve() ? 1 : WhiteNoise.of(values);
    double[] crossings = spikesOf(values);
    double[] resets = isVoltage() ? EventCells.resets(times, values, noise) : new double[0];
    hasResets =
        resets.length >= Math.max(1, crossings.length)
            && EventCells.of(model, settings).containsKey(target.probe());
    spikes = hasResets ? resets : crossings;
  }

  /** Throws {@link ModelException} unless the target can be compared with the model. */
  public static void check(Target target, Model model, RunSettings settings) {
    if (target.curve().isPresent()) {
      checkCurve(target, model, settings);
      return;
    }
    TargetTrace series = new TargetTrace(target, model, settings);
    boolean needsData =
        target.namedFeatures().isEmpty()
            || !target.features().isEmpty()
            || series.hasOwnLoss()
            || target.namedFeatures().stream().anyMatch(each -> Double.isNaN(each.mean()));
    if (needsData && !target.hasData()) {
      throw new ModelException(
          target, "a target without a trace needs features, each with a mean and a deviation");
    }
    for (Feature feature : List.of(Feature.REST, Feature.INPUT_RESISTANCE, Feature.SAG)) {
      if (target.features().containsKey(feature) && !series.protocol.hasStimulus()) {
        throw new ModelException(
            target, "the feature " + feature.key() + " needs a current step, and there is none");
      }
    }
    NamedFeatures.check(series, settings.duration());
  }

  private static void checkCurve(Target target, Model model, RunSettings settings) {
    if (!target.windows().isEmpty()
        || target.blank() > 0
        || !new TargetTrace(target, model, settings).isPlain()) {
      throw new ModelException(
          target, "a curve takes no windows, blank, features or loss of a trace");
    }
    new CurveMeter(target, model, settings.duration());
  }

  /** The features that are asked for by name alone, and that the data do not have. */
  public static List<String> lacking(Target target, Model model, RunSettings settings) {
    return target.namedFeatures().isEmpty()
        ? List.of()
        : new NamedFeatures(new TargetTrace(target, model, settings)).lacking();
  }

  public boolean isVoltage() {
    return probe.variable().equals("v") && !isCurve();
  }

  /** Whether the samples are the points of a summary curve, and the times its x. */
  public boolean isCurve() {
    return target.curve().isPresent();
  }

  /** A curve's mean deviation, and 1 for a trace. */
  private double deviation() {
    return Arrays.stream(target.deviations()).average().orElse(1);
  }

  /** Whether the target leaves the choice of loss to us. */
  boolean isPlain() {
    return target.features().isEmpty() && target.namedFeatures().isEmpty() && !hasOwnLoss();
  }

  public boolean hasOwnLoss() {
    return target.residual().isPresent() || target.loss().isPresent();
  }

  public boolean comparesSamples() {
    return isPlain() || !target.features().keySet().stream().allMatch(TargetTrace::isNumber);
  }

  /** Whether the model can be pulled towards it. */
  public boolean isRecordedVoltage() {
    return isVoltage() && target.hasData();
  }

  static boolean isNumber(Feature feature) {
    return FeatureLibrary.find(feature.key()).isPresent();
  }

  /** Whether these are the data's spikes, each near enough to overlap it. */
  boolean hasSpikesOf(double[] others) {
    return others.length == spikes.length
        && IntStream.range(0, spikes.length)
            .allMatch(i -> Math.abs(others[i] - spikes[i]) < OVERLAP);
  }

  double end() {
    return times[times.length - 1];
  }

  double span() {
    return end() - times[0];
  }

  /** The spike times of a trace at this target's times. */
  public double[] spikesOf(double[] trace) {
    if (!isVoltage() || trace.length == 0 || StatUtils.max(trace) < target.spikeThreshold()) {
      return new double[0];
    }
    return new Response(VoltageTrace.of(times, trace), times[0], end(), target.spikeThreshold())
        .spikeTimes().stream().mapToDouble(Dual::value).toArray();
  }

  /** The data, ready to be measured. */
  Response data() {
    VoltageTrace whole = VoltageTrace.of(times, values);
    VoltageTrace trace =
        (hasResets ? whole.withSpikesAt(spikes, target.spikeThreshold()) : whole)
            .within(target.windows());
    return protocol.response(trace);
  }

  /** The part of a run that the data cover. */
  VoltageTrace counted(VoltageTrace run) {
    return run.within(List.of(new Target.Window(times[0], end()))).within(target.windows());
  }

  private static double[] evenTimes(double duration) {
    int count = (int) Math.max(100, Math.min(MOST_POINTS, Math.rint(duration / INTERVAL)));
    return IntStream.rangeClosed(0, count).mapToDouble(i -> duration * i / count).toArray();
  }

  private static boolean counts(Target target, double time) {
    for (Target.Window window : target.windows()) {
      if (window.from() <= time && time <= window.to()) {
        return true;
      }
    }
    return target.windows().isEmpty();
  }
}

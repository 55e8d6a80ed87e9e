package org.dualcable.tuning.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import org.dualcable.tuning.fit.internal.features.TargetTrace;

/** One target beside a free run of the model. Immutable. */
public final class Comparison {
  /** A feature of the data and of the model. It is NaN for a trace that does not have it. */
  public static final class Measure {
    private final Feature feature;
    private final double data;
    private final double model;

    private Measure(Feature feature, double data, double model) {
      this.feature = feature;
      this.data = data;
      this.model = model;
    }

    /** What was measured. */
    public Feature feature() {
      return feature;
    }

    /** Its value in the data. */
    public double data() {
      return data;
    }

    /** Its value in the model. */
    public double model() {
      return model;
    }
  }

  /** Samples from this long before a spike to this long after it belong to the spike, ms. */
  private static final double BEFORE_SPIKE = 2;

  private static final double AFTER_SPIKE = 10;

  private final FitSweep sweep;
  private final TargetTrace series;
  private final double[] model;

  Comparison(FitSweep sweep, TargetTrace series, double[] model) {
    this.sweep = sweep;
    this.series = series;
    this.model = model;
  }

  /**
   * The root mean square error over all samples of the voltage targets, in mV, or of all targets if
   * none is a voltage. Weights play no part. It is NaN for an empty list.
   */
  public static double rms(List<Comparison> comparisons) {
    boolean anyVoltage = comparisons.stream().anyMatch(Comparison::isVoltage);
    double sum = 0;
    long count = 0;
    for (Comparison each : comparisons) {
      if (each.isVoltage() || !anyVoltage) {
        sum += Math.pow(each.rmsError(), 2) * each.model.length;
        count += each.model.length;
      }
    }
    return Math.sqrt(sum / count);
  }

  /** The sweep. */
  public FitSweep sweep() {
    return sweep;
  }

  /** The target. */
  public Target target() {
    return series.target;
  }

  /** Whether the probe reads a voltage. */
  public boolean isVoltage() {
    return series.isVoltage();
  }

  /** The times of the samples that count, ms. */
  public double[] times() {
    return series.times.clone();
  }

  /** The data at those times. */
  public double[] data() {
    return series.values.clone();
  }

  /** The model at those times. */
  public double[] model() {
    return model.clone();
  }

  /** The root mean square difference. */
  public double rmsError() {
    return rmsOutside(new double[0]);
  }

  /** The same, leaving out 2 ms before to 10 ms after each spike of the data or the model. */
  public double subthresholdRmsError() {
    return rmsOutside(
        DoubleStream.concat(Arrays.stream(dataSpikes()), Arrays.stream(modelSpikes()))
            .sorted()
            .toArray());
  }

  /** The times of the data's spikes, ms. */
  public double[] dataSpikes() {
    return series.spikes.clone();
  }

  /** The times of the model's spikes, ms. */
  public double[] modelSpikes() {
    return series.spikesOf(model);
  }

  /** The target's features that are single numbers. */
  public List<Measure> features() {
    Map<Feature, Double> ofModel = series.measure(model);
    return series.measure(series.values).entrySet().stream()
        .map(
            each ->
                new Measure(
                    each.getKey(),
                    each.getValue(),
                    Objects.requireNonNull(ofModel.get(each.getKey()))))
        .toList();
  }

  private double rmsOutside(double[] spikes) {
    double sum = 0;
    int count = 0;
    int next = 0;
    for (int i = 0; i < model.length; i++) {
      while (next < spikes.length && spikes[next] + AFTER_SPIKE < series.times[i]) {
        next++;
      }
      if (next == spikes.length || series.times[i] < spikes[next] - BEFORE_SPIKE) {
        sum += Math.pow(model[i] - series.values[i], 2);
        count++;
      }
    }
    return Math.sqrt(sum / count);
  }
}

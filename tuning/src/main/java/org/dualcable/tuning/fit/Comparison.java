package org.dualcable.tuning.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.dualcable.tuning.fit.internal.loss.Prediction;
import org.dualcable.tuning.fit.internal.loss.TargetTrace;
import org.dualcable.tuning.fit.internal.loss.ZScore;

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

  /** A feature that the fit compared, beside what it should be. Immutable. */
  public static final class FeatureScore {
    private final ZScore score;

    private FeatureScore(ZScore score) {
      this.score = score;
    }

    /** The feature's name. */
    public String name() {
      return score.name();
    }

    /** Its unit; empty for a pure number. */
    public String unit() {
      return score.unit();
    }

    /** The given mean, or the data's value. It is NaN, and does not count, if the data lack it. */
    public double mean() {
      return score.mean();
    }

    /** The given deviation, or the tolerance. */
    public double sd() {
      return score.sd();
    }

    /** The model's value, averaged over its spikes; NaN if it lacks the feature. */
    public double model() {
      return score.model();
    }

    /** That value's signed distance from the mean, in deviations. */
    public double z() {
      return (model() - mean()) / sd();
    }

    /** The mean of |z| over the model's values, or 250 if it has none, as BluePyOpt scores it. */
    public double score() {
      return score.score();
    }

    /** The factor on its part of the loss, besides its target's. No score includes it. */
    public double weight() {
      return score.weight();
    }
  }

  /** Samples from this long before a spike to this long after it belong to the spike, ms. */
  private static final double BEFORE_SPIKE = 2;

  private static final double AFTER_SPIKE = 10;

  private final FitSweep sweep;
  private final TargetTrace series;
  private final double[] model;
  private final double[] modelSpikes;
  private final List<FeatureScore> scores;
  final double loss;
  final boolean countsEarlySpikes;

  Comparison(FitSweep sweep, Prediction prediction) {
    this.sweep = sweep;
    series = prediction.series();
    model = prediction.trace();
    loss = prediction.loss();
    countsEarlySpikes = prediction.countsEarlySpikes();
    modelSpikes = prediction.spikes();
    scores = prediction.scores().stream().map(FeatureScore::new).toList();
  }

  /**
   * The root mean square error over all samples of the voltage targets, in mV, or of all targets if
   * none is a voltage. Weights play no part. It is NaN if none has data. Summary curves count only
   * where there is no trace, and then in their deviations.
   */
  public static double rms(List<Comparison> all) {
    List<Comparison> comparisons =
        all.stream().filter(each -> each.hasData() && !each.series.isCurve()).toList();
    if (comparisons.isEmpty()) {
      double[] z =
          all.stream().flatMapToDouble(each -> Arrays.stream(each.pointScores())).toArray();
      return Math.sqrt(Arrays.stream(z).map(each -> each * each).sum() / z.length);
    }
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

  /** Whether the target has a trace. If not, {@link #data} is empty and the errors are NaN. */
  public boolean hasData() {
    return series.target.hasData();
  }

  /** Every feature that the fit compared, or would have if the sweep is held out. */
  public List<FeatureScore> scores() {
    return scores;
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

  /** For a summary curve, each point's (model - data) / deviation; empty for a trace. */
  public double[] pointScores() {
    double[] z = series.target.deviations();
    Arrays.setAll(z, i -> (model[i] - series.values[i]) / z[i]);
    return z;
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
    return modelSpikes.clone();
  }

  /** The target's features that are single numbers. */
  public List<Measure> features() {
    List<Measure> measures = new ArrayList<>();
    for (Feature feature : series.target.features().keySet()) {
      scores.stream()
          .filter(each -> each.name().equals(feature.key()))
          .findFirst()
          .ifPresent(each -> measures.add(new Measure(feature, each.mean(), each.model())));
    }
    return List.copyOf(measures);
  }

  private double rmsOutside(double[] spikes) {
    double sum = 0;
    int count = 0;
    int next = 0;
    for (int i = 0; i < series.values.length; i++) {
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

package org.dualcable.tuning.fit.internal.loss;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.dualcable.ad.Dual;
import org.dualcable.tuning.fit.Feature;
import org.dualcable.tuning.fit.SampleResidual;
import org.dualcable.tuning.fit.TraceLoss;
import org.dualcable.tuning.fit.internal.features.Measures;
import org.dualcable.tuning.fit.internal.features.Rows;
import org.dualcable.tuning.fit.internal.features.SpikePairs;
import org.dualcable.tuning.fit.internal.features.SpikeTracker;
import org.dualcable.tuning.fit.internal.features.TargetTrace;
import org.dualcable.tuning.fit.internal.features.Tracker;
import org.jspecify.annotations.Nullable;

/** Makes the terms of one target's loss for one run. */
public final class TargetLoss {
  /** The residual of a feature that the data have and the model lacks, in tolerances. */
  private static final double MISSING = 30;

  /** Spikes are cut off this far below their threshold, mV. */
  private static final double CEILING = 25;

  private static final double CEILING_SOFTNESS = 3;

  /** The time constant of each of two filters in series, ms. */
  private static final double SMOOTHING = 2.5;

  /**
   * The same where the data spike. It averages over intervals, whose phase is the spikes' affair.
   */
  private static final double SMOOTHING_OF_TRAINS = 25;

  /** Spikes out of step still leave errors between them, which must not drown the silent sweeps. */
  private static final double WEIGHT_OF_TRAINS = 0.25;

  /** The slope at which a sample counts half under a pull, mV/ms, and how far that reaches, ms. */
  private static final double STEEP = 10;

  private static final double STEEP_MARGIN = 0.35;

  private static final Map<Feature, Double> OF_TRACE = Map.of(Feature.TRACE, 1.0);
  private static final Map<Feature, Double> OF_SPIKES =
      new TreeMap<>(
          Map.of(
              Feature.SUBTHRESHOLD,
              Feature.SUBTHRESHOLD.tolerance(),
              Feature.SPIKE_TIMES,
              Feature.SPIKE_TIMES.tolerance()));

  public final TargetTrace series;

  /** The target's part of the loss; the shares of all fitted voltages sum to 1. */
  private final double share;

  private final SpikePairs pairs;
  private @Nullable Measures ofData;
  private double @Nullable [] cutData;
  private double @Nullable [] gentleFactors;

  TargetLoss(TargetTrace series, double share) {
    this.series = series;
    this.share = share;
    pairs = new SpikePairs(series.spikes, series.span());
  }

  /** What the noise alone adds to the loss of the trace. */
  double noiseLoss() {
    return share * series.noise * series.noise;
  }

  /** What a flat line through the data's mean would add. */
  double flatLoss() {
    return share * series.spread * series.spread;
  }

  List<LossTerm> create(Stage.Terms kind, int width, Detail detail, boolean keepRows) {
    boolean own = kind == Stage.Terms.OWN && !series.isPlain();
    boolean spikes = kind == Stage.Terms.SPIKES && series.isVoltage();
    Map<Feature, Double> features = own ? series.target.features() : spikes ? OF_SPIKES : OF_TRACE;
    Function<Double, NormalEquations> sumsOf =
        factor -> new NormalEquations(share * factor, width, detail, keepRows);
    double perSample = 1.0 / series.times.length;
    List<LossTerm> terms = new ArrayList<>();
    features.forEach(
        (feature, tolerance) -> {
          double factor = 1 / (tolerance * tolerance);
          if (feature == Feature.TRACE) {
            terms.add(trace(sumsOf.apply(factor * perSample), kind == Stage.Terms.GENTLE));
          } else if (feature == Feature.SUBTHRESHOLD) {
            double weight = series.spikes.length > 0 ? WEIGHT_OF_TRAINS : 1;
            terms.add(subthreshold(sumsOf.apply(weight * factor * perSample * stride())));
          } else if (feature == Feature.SPIKE_TIMES) {
            terms.add(spikeTimes(tolerance, sumsOf.apply(1.0)));
          }
        });
    if (features.keySet().stream().anyMatch(Measures::isNumber)) {
      terms.add(numbers(features, sumsOf.apply(1.0)));
    }
    if (own) {
      series.target.residual().ifPresent(r -> terms.add(residual(r, sumsOf.apply(perSample))));
      series.target.loss().ifPresent(loss -> terms.add(loss(loss, sumsOf.apply(1.0))));
    }
    return terms;
  }

  private LossTerm trace(NormalEquations sums, boolean gentle) {
    double[] factors = gentle ? gentleFactors() : new double[0];
    double[] residual = new double[sums.width + 1];
    Tracker tracker =
        (sample, row) -> {
          System.arraycopy(row, 0, residual, 0, row.length);
          residual[0] -= series.values[sample];
          for (int i = 0; gentle && i < row.length; i++) {
            residual[i] *= factors[sample];
          }
          sums.add(residual);
        };
    return new LossTerm(series, sums, tracker, true);
  }

  /**
   * Under a pull, errors of sampling and of the time step grow with the data's slope. Left as they
   * are, those of a few upstrokes would outweigh all that happens between spikes.
   */
  private double[] gentleFactors() {
    if (gentleFactors == null) {
      double[] times = series.times;
      double[] factors = new double[times.length];
      Arrays.fill(factors, 1);
      for (int i = 1; i < times.length && series.isVoltage(); i++) {
        double rise =
            Math.max(0, Math.abs(series.values[i] - series.values[i - 1]) - 5 * series.noise);
        double factor = 1 / (1 + rise / (times[i] - times[i - 1]) / STEEP);
        int from = i - 1;
        while (from > 0 && times[from - 1] > times[i - 1] - STEEP_MARGIN) {
          from--;
        }
        for (int j = from; j < times.length && times[j] <= times[i] + STEEP_MARGIN; j++) {
          factors[j] = Math.min(factors[j], factor);
        }
      }
      gentleFactors = factors;
    }
    return gentleFactors;
  }

  /** The smoothed difference needs only one residual in this many samples. */
  private int stride() {
    int samples = series.times.length;
    return (int) Math.max(1, Math.min(samples / 100.0, SMOOTHING / 2 * samples / series.span()));
  }

  private LossTerm subthreshold(NormalEquations sums) {
    double ceiling = series.target.spikeThreshold() - CEILING;
    if (cutData == null) {
      cutData = Arrays.stream(series.values).map(value -> cut(value, ceiling)).toArray();
    }
    double[] data = cutData;
    double[] once = new double[sums.width + 1];
    double[] twice = once.clone();
    int stride = stride();
    double smoothing = series.spikes.length > 0 ? SMOOTHING_OF_TRAINS : SMOOTHING;
    Tracker tracker =
        (sample, row) -> {
          double elapsed = sample == 0 ? 0 : series.times[sample] - series.times[sample - 1];
          double gain = elapsed / (elapsed + smoothing);
          double slope = cutSlope(row[0], ceiling);
          for (int i = 0; i < row.length; i++) {
            double input = i == 0 ? cut(row[0], ceiling) - data[sample] : slope * row[i];
            once[i] += gain * (input - once[i]);
            twice[i] += gain * (once[i] - twice[i]);
          }
          if (sample % stride == stride - 1) {
            sums.add(twice);
          }
        };
    return new LossTerm(series, sums, tracker, true);
  }

  /** The value itself up to the ceiling, and then bending smoothly to a level just above it. */
  private static double cut(double value, double ceiling) {
    double excess = value - ceiling;
    return excess <= 0 ? value : ceiling + excess * CEILING_SOFTNESS / (excess + CEILING_SOFTNESS);
  }

  private static double cutSlope(double value, double ceiling) {
    double root = CEILING_SOFTNESS / (Math.max(0, value - ceiling) + CEILING_SOFTNESS);
    return root * root;
  }

  private LossTerm spikeTimes(double tolerance, NormalEquations sums) {
    Dual zero = Dual.zero(sums.width);
    double threshold = series.target.spikeThreshold();
    SpikeTracker model = new SpikeTracker(series.times, threshold, zero);
    List<Dual> shortfalls = new ArrayList<>();
    Tracker tracker =
        (sample, row) -> {
          model.add(sample, row);
          int next = shortfalls.size();
          boolean isLast = sample == series.times.length - 1;
          if (next < series.spikes.length
              && (isLast || series.spikes[next] <= series.times[sample])) {
            shortfalls.add(Rows.dual(zero, row).subFrom(threshold));
          }
        };
    Runnable addResiduals =
        () ->
            pairs
                .residuals(model.times, shortfalls, zero)
                .forEach(each -> sums.add(Rows.of(each.div(tolerance))));
    return new LossTerm(series, sums, tracker.then(addResiduals), false);
  }

  private LossTerm numbers(Map<Feature, Double> features, NormalEquations sums) {
    if (ofData == null) {
      ofData = Measures.of(series, series.values);
    }
    Measures data = ofData;
    Measures model = new Measures(series, sums.width);
    BiConsumer<Feature, Double> addResidual =
        (feature, tolerance) ->
            data.get(feature)
                .map(
                    wanted ->
                        model
                            .get(feature)
                            .map(got -> got.sub(wanted.value()).div(tolerance))
                            .orElse(Dual.zero(sums.width).constant(MISSING)))
                .ifPresent(residual -> sums.add(Rows.of(residual)));
    return new LossTerm(series, sums, model.then(() -> features.forEach(addResidual)), false);
  }

  private LossTerm residual(SampleResidual own, NormalEquations sums) {
    Dual zero = Dual.zero(sums.width);
    Tracker tracker =
        (sample, row) ->
            sums.add(
                Rows.of(
                    own.apply(series.times[sample], Rows.dual(zero, row), series.values[sample])));
    return new LossTerm(series, sums, tracker, true);
  }

  private LossTerm loss(TraceLoss own, NormalEquations sums) {
    Dual zero = Dual.zero(sums.width);
    List<Dual> trace = new ArrayList<>();
    Tracker tracker = (sample, row) -> trace.add(Rows.dual(zero, row));
    return new LossTerm(
        series,
        sums,
        tracker.then(() -> sums.addLoss(Rows.of(own.apply(series.times, trace, series.values)))),
        false);
  }
}

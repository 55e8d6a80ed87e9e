package org.dualcable.tuning.fit.internal.loss;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.dualcable.ad.Dual;
import org.dualcable.tuning.fit.Feature;
import org.dualcable.tuning.fit.SampleResidual;
import org.dualcable.tuning.fit.Target;
import org.dualcable.tuning.fit.TraceLoss;
import org.dualcable.tuning.fit.internal.features.Response;
import org.dualcable.tuning.fit.internal.features.Setting;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.math.Lazy;
import org.jspecify.annotations.Nullable;

/** Makes the terms of one target's loss for one run. */
public final class TargetLoss {
  /** The slope at which a sample counts half under a pull, mV/ms, and how far that reaches, ms. */
  private static final double STEEP = 10;

  private static final double STEEP_MARGIN = 0.35;

  public final TargetTrace series;

  /** The probe's cell, if its spikes are threshold events; see {@link EventCells}. */
  final Optional<String> eventCell;

  /** The target's part of the loss; the shares of all fitted voltages sum to 1. */
  private final double share;

  private final SpikePairs pairs;
  private final Supplier<NamedFeatures> numbers;
  private final Supplier<FiringLoss> firing;
  private final Supplier<SubthresholdLoss> subthreshold;
  private double @Nullable [] gentleFactors;

  TargetLoss(TargetTrace series, double share, Optional<String> eventCell) {
    this.eventCell = eventCell;
    this.series = series;
    this.share = share;
    pairs = new SpikePairs(series.spikes, series.span());
    numbers = Lazy.of(() -> new NamedFeatures(series));
    firing = Lazy.of(() -> new FiringLoss(series));
    subthreshold = Lazy.of(() -> new SubthresholdLoss(series));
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
    Function<Double, NormalEquations> sumsOf =
        weight -> new NormalEquations(weight, width, detail, keepRows);
    double perSample = share / series.times.length;
    Target target = series.target;
    if (series.isCurve()) {
      return List.of(curve(sumsOf.apply(perSample)));
    }
    if (kind == Stage.Terms.SPIKES && series.isRecordedVoltage()) {
      return List.of(firing(1, sumsOf.apply(target.weight())));
    }
    if (kind != Stage.Terms.OWN || series.isPlain()) {
      return target.hasData()
          ? List.of(trace(sumsOf.apply(perSample), kind == Stage.Terms.GENTLE))
          : List.of();
    }
    List<LossTerm> terms = new ArrayList<>();
    target
        .features()
        .forEach(
            (feature, tolerance) -> {
              double factor = perSample / (tolerance * tolerance);
              if (feature == Feature.TRACE) {
                terms.add(trace(sumsOf.apply(factor), false));
              } else if (feature == Feature.SUBTHRESHOLD) {
                SubthresholdLoss loss = subthreshold.get();
                NormalEquations sums = sumsOf.apply(loss.weight(factor));
                terms.add(eventCell.isPresent() ? loss.averaged(sums) : loss.sampled(sums));
              } else if (feature == Feature.SPIKE_TIMES) {
                terms.add(spikeTimes(tolerance, sumsOf.apply(share)));
              }
            });
    if (numbers.get().hasSquared()) {
      NormalEquations sums = sumsOf.apply(share);
      terms.add(LossTerm.measured(series, sums, run -> numbers.get().addSquared(run, sums)));
    }
    if (numbers.get().hasNamed()) {
      NormalEquations sums = sumsOf.apply(target.weight());
      terms.add(LossTerm.measured(series, sums, run -> numbers.get().addNamed(run, sums)));
    }
    firingFactor(kind)
        .ifPresent(
            factor ->
                terms.add(
                    firing(
                        factor,
                        sumsOf.apply(target.weight() * target.featureWeight(Target.FIRING)))));
    target.residual().ifPresent(own -> terms.add(residual(own, sumsOf.apply(perSample))));
    target.loss().ifPresent(own -> terms.add(loss(own, sumsOf.apply(share))));
    return terms;
  }

  /** Whether it has features to report, if this is what was compared. */
  boolean hasScores(Stage.Terms kind) {
    return numbers.get().hasNamed() || numbers.get().hasSquared() || firingFactor(kind).isPresent();
  }

  /** Those features. */
  List<ZScore> scores(Stage.Terms kind, Response run) {
    List<ZScore> scores = new ArrayList<>(numbers.get().scores(run));
    firingFactor(kind).ifPresent(factor -> scores.addAll(firing.get().scores(run, factor)));
    return scores;
  }

  /** Whether spikes before the stimulus count in a run's features, with no setting that says so. */
  boolean countsEarlySpikes(Response run) {
    return !series.target.settings().containsKey(Setting.STRICT_INTERVAL.key)
        && numbers.get().countsEarlySpikes(run);
  }

  Optional<Double> firingFactor(Stage.Terms kind) {
    return kind == Stage.Terms.SPIKES && series.isRecordedVoltage()
        ? Optional.of(1.0)
        : series.target.namedFeatures().stream()
            .filter(each -> each.name().equals(Target.FIRING))
            .map(each -> Double.isNaN(each.sd()) ? 1 : each.sd())
            .findAny();
  }

  private LossTerm firing(double factor, NormalEquations sums) {
    return LossTerm.measured(series, sums, run -> firing.get().add(run, factor, sums));
  }

  private LossTerm curve(NormalEquations sums) {
    double[] deviations = series.target.deviations();
    Tracker tracker =
        (point, row) -> {
          double[] z = ArrayMath.times(1 / deviations[point], Arrays.copyOf(row, sums.width + 1));
          z[0] -= series.values[point] / deviations[point];
          sums.add(z);
        };
    return LossTerm.gathered(series, sums, tracker, () -> {});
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
    return LossTerm.sampled(series, sums, tracker);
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

  private LossTerm spikeTimes(double tolerance, NormalEquations sums) {
    Consumer<Response> measure =
        run -> {
          Dual zero = run.trace().zero();
          double[] row = new double[sums.width + 1];
          List<Dual> shortfalls = new ArrayList<>();
          for (double time : series.spikes) {
            run.trace().sample(time, row);
            shortfalls.add(ArrayMath.dual(zero, row).subFrom(series.target.spikeThreshold()));
          }
          pairs
              .residuals(run.spikeTimes(), shortfalls, zero)
              .forEach(each -> sums.add(ArrayMath.row(each.div(tolerance))));
        };
    return LossTerm.measured(series, sums, measure);
  }

  private LossTerm residual(SampleResidual own, NormalEquations sums) {
    Dual zero = Dual.zero(sums.width);
    Tracker tracker =
        (sample, row) ->
            sums.add(
                ArrayMath.row(
                    own.apply(
                        series.times[sample], ArrayMath.dual(zero, row), series.values[sample])));
    return LossTerm.sampled(series, sums, tracker);
  }

  private LossTerm loss(TraceLoss own, NormalEquations sums) {
    Dual zero = Dual.zero(sums.width);
    List<Dual> trace = new ArrayList<>();
    Tracker tracker = (sample, row) -> trace.add(ArrayMath.dual(zero, row));
    return LossTerm.gathered(
        series,
        sums,
        tracker,
        () -> sums.addLoss(ArrayMath.row(own.apply(series.times, trace, series.values))));
  }
}

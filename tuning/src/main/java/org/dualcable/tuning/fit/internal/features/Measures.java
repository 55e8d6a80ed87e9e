package org.dualcable.tuning.fit.internal.features;

import java.util.List;
import java.util.Optional;
import org.dualcable.ad.Dual;
import org.dualcable.tuning.fit.Feature;
import org.dualcable.tuning.fit.Target;

/** The features of one trace that are single numbers. Data and model go through the same code. */
public final class Measures implements Tracker {
  private final TargetTrace series;
  private final Dual zero;
  private final SpikeTracker spikes;
  private final OscillationTracker oscillation;
  private final StepTracker step;

  public Measures(TargetTrace series, int width) {
    this.series = series;
    zero = Dual.zero(width);
    spikes = new SpikeTracker(series.times, series.target.spikeThreshold(), zero);
    double swing = Math.max(series.spread, 6 * series.noise);
    oscillation = new OscillationTracker(series.times, swing, zero);
    step = new StepTracker(series.times, series.step.orElse(new Target.Step(0, 1, 0)), zero);
  }

  public static Measures of(TargetTrace series, double[] trace) {
    Measures measures = new Measures(series, 0);
    measures.replay(trace);
    return measures;
  }

  public static boolean isNumber(Feature feature) {
    return feature != Feature.TRACE
        && feature != Feature.SUBTHRESHOLD
        && feature != Feature.SPIKE_TIMES;
  }

  @Override
  public void add(int sample, double[] row) {
    spikes.add(sample, row);
    oscillation.add(sample, row);
    step.add(sample, row);
  }

  @Override
  public void finish() {
    spikes.finish();
  }

  /** Empty where the trace lacks the feature, as one without spikes lacks their width. */
  public Optional<Dual> get(Feature feature) {
    return switch (feature) {
      case RATE ->
          frequency(spikes.times)
              .or(() -> Optional.of(zero.constant(1000 * spikes.times.size() / series.span())));
      case WIDTH -> mean(spikes.widths);
      case PEAK -> mean(spikes.peaks);
      case AFTER_HYPERPOLARISATION -> mean(spikes.troughs);
      case REST -> step.rest();
      case INPUT_RESISTANCE -> step.inputResistance();
      case SAG -> step.sag();
      case FREQUENCY -> frequency(oscillation.rises);
      case AMPLITUDE -> Optional.of(oscillation.amplitude());
      case TRACE, SUBTHRESHOLD, SPIKE_TIMES -> Optional.empty();
    };
  }

  private static Optional<Dual> frequency(List<Dual> events) {
    int last = events.size() - 1;
    return last < 1
        ? Optional.empty()
        : Optional.of(events.get(last).sub(events.get(0)).divInto(1000.0 * last));
  }

  private static Optional<Dual> mean(List<Dual> numbers) {
    return numbers.stream().reduce(Dual::add).map(sum -> sum.div(numbers.size()));
  }
}

package org.dualcable.tuning.fit.internal.features;

import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.each;
import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.measured;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.COUNT;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.FREQUENCY;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.VOLTAGE;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.stat.StatUtils;
import org.dualcable.ad.Dual;

/** eFEL's features of a train that is cut at its pauses, so that every spike is in a burst. */
final class BurstFeatures {
  /** The voltage between bursts is taken from this long after a peak and before the next, ms. */
  private static final double MARGIN = 5;

  private BurstFeatures() {}

  static List<FeatureDefinition> all() {
    return List.of(
        each("burst_mean_freq", FREQUENCY, BurstFeatures::burstFrequencies),
        measured("burst_number", COUNT, BurstFeatures::burstCount),
        each(
            "interburst_voltage",
            VOLTAGE,
            r ->
                paused(r).ends().stream()
                    .flatMap(last -> voltageAfter(r, last, false).stream())
                    .toList()));
  }

  /**
   * The mean voltage between a spike and the next, unless they are too close.
   *
   * @param isStrict whether a sample just on a margin is its last, and not the one beyond
   */
  static Optional<Dual> voltageAfter(Response response, int spike, boolean isStrict) {
    SampleGrid grid = response.grid();
    Landmark one = response.spikes().peaks.get(spike);
    Landmark next = response.spikes().peaks.get(spike + 1);
    double first = grid.times[one.sample()] + MARGIN;
    double last = grid.times[next.sample()] - MARGIN;
    int from = (isStrict ? grid.indexAfter(first) : grid.indexAt(first)) - 1;
    int to = isStrict ? grid.indexAt(last) : grid.indexAfter(last);
    if (isStrict) {
      from = Math.min(from, next.sample() - 1);
      to = Math.max(to, from + 1);
    }
    // Rounding decides on which side of a margin a sample falls, so a model's mean takes half of
    // it.
    double inset = MARGIN - grid.step / 2;
    return grid.mean(
        new Landmark(from, one.time().add(inset), one.voltage()),
        new Landmark(to + 1, next.time().sub(inset - grid.step), next.voltage()));
  }

  private static Pauses paused(Response response) {
    Pauses pauses = Pauses.of(response);
    if (pauses.ends().isEmpty()) {
      throw new MissingFeature(
          pauses.nearestMiss().div(response.get(Setting.BURST_FACTOR)).subFrom(1));
    }
    return pauses;
  }

  /**
   * A train cut at its pauses.
   *
   * @param ends the last spike before each pause
   * @param nearestMiss the largest ratio to its neighbours of an interval that is no pause
   * @param weakest the smallest such ratio of a pause
   */
  private record Pauses(List<Integer> ends, Dual nearestMiss, Dual weakest) {
    static Pauses of(Response response) {
      List<Dual> intervals = FiringFeatures.laterIntervals(response, 4);
      double factor = response.get(Setting.BURST_FACTOR);
      double[] lengths = intervals.stream().mapToDouble(Dual::value).toArray();
      List<Integer> ends = new ArrayList<>();
      Dual nearestMiss = response.zero;
      Dual weakest = response.zero.constant(Double.MAX_VALUE);
      for (int i = 1, from = 0; i < lengths.length - 1; i++) {
        double median = StatUtils.percentile(lengths, from, i - from, 50);
        Dual before = Duals.mean(intervals.subList(from, i));
        Dual usual = before.mul(median / before.value()).max(intervals.get(i + 1));
        Dual ratio = intervals.get(i).div(usual);
        if (ratio.value() > factor) {
          ends.add(i + 1);
          from = i;
          weakest = weakest.min(ratio);
        } else {
          nearestMiss = nearestMiss.max(ratio);
        }
      }
      return new Pauses(ends, nearestMiss, weakest);
    }
  }

  private static List<Dual> burstFrequencies(Response response) {
    Pauses bursts = paused(response);
    List<Dual> times = response.spikes().peakTimes();
    List<Integer> ends = new ArrayList<>(bursts.ends());
    ends.add(times.size() - 1);
    List<Dual> frequencies = new ArrayList<>();
    int first = 0;
    for (int last : ends) {
      if (last > first) {
        frequencies.add(times.get(last).sub(times.get(first)).divInto(1000.0 * (last - first + 1)));
      }
      first = last + 1;
    }
    return frequencies;
  }

  private static Measurement burstCount(Response response) {
    Dual zero = response.zero;
    try {
      Pauses bursts = Pauses.of(response);
      return Measurement.count(
          zero.constant(bursts.ends().isEmpty() ? 0 : burstFrequencies(response).size()),
          bursts.nearestMiss().div(response.get(Setting.BURST_FACTOR)),
          bursts.weakest().divInto(response.get(Setting.BURST_FACTOR)));
    } catch (MissingFeature tooFewSpikes) {
      return Measurement.count(zero, tooFewSpikes.shortfall.add(1).divInto(0.5), zero);
    }
  }
}

package org.dualcable.tuning.fit.internal.features;

import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.each;
import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.measured;
import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.one;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.COUNT;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.FREQUENCY;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.TIME;

import java.util.List;
import org.dualcable.ad.Dual;

/** eFEL's counts, rates, latencies and intervals. A spike's time is that of its peak. */
final class FiringFeatures {
  private FiringFeatures() {}

  static List<FeatureDefinition> all() {
    return List.of(
        measured("spike_count", COUNT, FiringFeatures::countOfAll),
        measured("Spikecount", COUNT, FiringFeatures::countOfAll),
        measured("spike_count_stimint", COUNT, r -> countUntil(r, r.offset)),
        measured("Spikecount_stimint", COUNT, r -> countUntil(r, r.offset)),
        measured("number_initial_spikes", COUNT, FiringFeatures::initialCount),
        one("mean_frequency", FREQUENCY, FiringFeatures::meanFrequency),
        each("peak_time", TIME, r -> r.spikes().peakTimes()),
        one("time_to_first_spike", TIME, r -> latency(r, 0)),
        one("time_to_second_spike", TIME, r -> latency(r, 1)),
        one("time_to_last_spike", TIME, r -> latency(r, r.peaks(1).size() - 1)),
        one("inv_time_to_first_spike", FREQUENCY, r -> hertz(latency(r, 0))),
        each("all_ISI_values", TIME, r -> intervals(r, 1)),
        each("ISI_values", TIME, r -> laterIntervals(r, 1)),
        one("doublet_ISI", TIME, r -> intervals(r, 1).get(0)),
        each("inv_ISI_values", FREQUENCY, r -> Duals.map(intervals(r, 1), FiringFeatures::hertz)),
        inverseInterval("inv_first_ISI", 0),
        inverseInterval("inv_second_ISI", 1),
        inverseInterval("inv_third_ISI", 2),
        inverseInterval("inv_fourth_ISI", 3),
        inverseInterval("inv_fifth_ISI", 4),
        one("inv_last_ISI", FREQUENCY, r -> hertz(Duals.last(intervals(r, 1)))));
  }

  /** All intervals, of which there must be some number. */
  static List<Dual> intervals(Response response, int count) {
    return Duals.differences(Duals.map(response.peaks(count + 1), Landmark::time));
  }

  /** The same, by default without the first, which a doublet would make an outlier. */
  static List<Dual> laterIntervals(Response response, int count) {
    int skipped = (int) response.get(Setting.IGNORE_FIRST_INTERVAL);
    return Duals.skip(skipped, intervals(response, count + skipped));
  }

  private static FeatureDefinition inverseInterval(String name, int index) {
    return one(name, FREQUENCY, r -> hertz(intervals(r, index + 1).get(index)));
  }

  private static Dual hertz(Dual milliseconds) {
    return milliseconds.divInto(1000);
  }

  private static Dual latency(Response response, int spike) {
    return response.peaks(spike + 1).get(spike).time().sub(response.onset);
  }

  /** The spikes of the stimulus, over the time until the last of them. */
  private static Dual meanFrequency(Response response) {
    response.peaks(1);
    List<Landmark> peaks = response.peaksIn(response.start, response.end);
    return peaks.isEmpty()
        ? Excitability.trendOfCount(response, peaks, response.offset)
            .mul(1000 / (response.end - response.start))
        : hertz(Duals.last(peaks).time().sub(response.onset)).mul(peaks.size());
  }

  private static Measurement countOfAll(Response response) {
    return count(response, response.spikes().peaks, response.offset);
  }

  private static Measurement initialCount(Response response) {
    response.peaks(1);
    Dual until = response.timeAt(response.get(Setting.INITIAL_FRACTION));
    return countUntil(response, SampleGrid.like(until, Math.nextDown(until.value())));
  }

  private static Measurement countUntil(Response response, Dual end) {
    return count(response, response.peaksIn(response.start, end.value()), end);
  }

  /** Spikes are gained before {@code end}, and the last that is counted is lost first. */
  private static Measurement count(Response response, List<Landmark> counted, Dual end) {
    Dual trend =
        Excitability.trendOfCount(response, response.peaksIn(response.start, end.value()), end);
    Dual hold = response.zero.constant(1);
    if (!counted.isEmpty()) {
      boolean isLate = response.grid().times[Duals.last(counted).sample()] > end.value();
      hold =
          Excitability.holdOfSpike(
              response, counted, isLate ? response.zero.constant(response.trace.end()) : end);
    }
    return Measurement.count(
        trend.add(counted.size()),
        Excitability.lackOfSpike(response, end).subFrom(1),
        hold.subFrom(1));
  }
}

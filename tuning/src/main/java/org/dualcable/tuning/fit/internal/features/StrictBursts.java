package org.dualcable.tuning.fit.internal.features;

import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.each;
import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.measured;
import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.one;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.COUNT;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.FREQUENCY;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.TIME;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.VOLTAGE;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.apache.commons.math3.stat.StatUtils;
import org.dualcable.ad.Dual;

/**
 * eFEL's strict bursts, which leave lone spikes out. A burst begins where the interval falls by a
 * factor, and ends at an interval that is that factor above its median.
 */
final class StrictBursts {
  /** By the positions of its first and last spike. */
  private record Burst(int first, int last) {}

  private final Response response;
  private final List<Landmark> peaks;
  private final List<Burst> bursts = new ArrayList<>();

  /** From 0 to 1, how near an interval came to beginning or ending one more burst. */
  private Dual nearestMiss;

  /** The same for the weakest of those that ended one, to not doing so. */
  private Dual weakest;

  private StrictBursts(Response response) {
    this.response = response;
    peaks = response.peaks(3);
    nearestMiss = response.zero;
    weakest = response.zero;
    List<Dual> intervals = FiringFeatures.intervals(response, 2);
    double[] lengths = intervals.stream().mapToDouble(Dual::value).toArray();
    double factor = response.get(Setting.STRICT_BURST_FACTOR);
    int first = (int) response.get(Setting.IGNORE_FIRST_INTERVAL);
    boolean isInBurst = true;
    for (int i = first + 1, since = first; i < lengths.length; i++) {
      Dual mean = Duals.mean(intervals.subList(since, i));
      Dual median = mean.mul(StatUtils.percentile(lengths, since, i - since, 50) / mean.value());
      Dual longer = intervals.get(i).div(median.mul(factor));
      Dual shorter = intervals.get(i - 1).div(intervals.get(i).mul(factor));
      boolean ends = isInBurst && longer.value() > 1;
      boolean begins = shorter.value() > 1;
      if (ends) {
        bursts.add(new Burst(first, i));
        weakest = weakest.max(longer.divInto(1));
      } else if (!begins) {
        nearestMiss = nearestMiss.max(isInBurst ? longer : shorter);
      }
      first = begins ? i : first;
      since = begins || ends ? i : since;
      isInBurst = begins || (isInBurst && !ends);
    }
    if (isInBurst) {
      bursts.add(new Burst(first, lengths.length));
    }
  }

  static List<FeatureDefinition> all() {
    return List.of(
        measured("strict_burst_number", COUNT, StrictBursts::count),
        each("strict_burst_mean_freq", FREQUENCY, of(1, StrictBursts::frequencies)),
        each("spikes_per_burst", COUNT, of(1, StrictBursts::sizes)),
        each("spikes_per_burst_diff", COUNT, of(2, StrictBursts::drops)),
        one("spikes_in_burst1_burst2_diff", COUNT, of(2, all -> all.drops().get(0))),
        one(
            "spikes_in_burst1_burstlast_diff",
            COUNT,
            of(2, all -> all.sizes().get(0).sub(Duals.last(all.sizes())))),
        each("strict_interburst_voltage", VOLTAGE, of(2, StrictBursts::voltagesBetween)),
        each(
            "interburst_min_values",
            VOLTAGE,
            of(1, all -> all.inPauses((peak, low) -> low.voltage()))),
        each("time_to_interburst_min", TIME, of(1, all -> all.inPauses(ShapeFeatures::span))),
        each("postburst_min_values", VOLTAGE, of(1, StrictBursts::lowestAfterEach)),
        each(
            "postburst_slow_ahp_values",
            VOLTAGE,
            of(1, all -> all.slowTroughs((peak, low) -> low.voltage()))),
        each(
            "time_to_postburst_slow_ahp",
            TIME,
            of(1, all -> all.slowTroughs(ShapeFeatures::span))));
  }

  /** A rule that needs some number of bursts. */
  private static <T> Function<Response, T> of(int needed, Function<StrictBursts, T> rule) {
    return response -> {
      StrictBursts all = new StrictBursts(response);
      if (all.bursts.size() < needed) {
        throw all.missing();
      }
      return rule.apply(all);
    };
  }

  private static Measurement count(Response response) {
    Dual zero = response.zero;
    try {
      StrictBursts all = new StrictBursts(response);
      return Measurement.count(zero.constant(all.bursts.size()), all.nearestMiss, all.weakest);
    } catch (MissingFeature tooFewSpikes) {
      return Measurement.count(zero, tooFewSpikes.shortfall.add(1).divInto(0.5), zero);
    }
  }

  private MissingFeature missing() {
    return new MissingFeature(nearestMiss.subFrom(1));
  }

  private List<Dual> sizes() {
    return Duals.map(bursts, each -> response.zero.constant(each.last - each.first + 1));
  }

  private List<Dual> drops() {
    return Duals.map(Duals.differences(sizes()), Dual::neg);
  }

  private List<Dual> frequencies() {
    return Duals.map(
        bursts,
        each ->
            ShapeFeatures.span(peaks.get(each.first), peaks.get(each.last))
                .divInto(1000.0 * (each.last - each.first + 1)));
  }

  private List<Dual> voltagesBetween() {
    return bursts.stream()
        .skip(1)
        .flatMap(each -> BurstFeatures.voltageAfter(response, each.first - 1, true).stream())
        .toList();
  }

  /**
   * Something of the last peak of each burst that a spike follows, and the lowest point between.
   */
  private List<Dual> inPauses(BiFunction<Landmark, Landmark, Dual> of) {
    List<Burst> followed = bursts.stream().filter(each -> each.last + 1 < peaks.size()).toList();
    if (followed.isEmpty()) {
      throw missing();
    }
    return Duals.map(
        followed, each -> of.apply(peaks.get(each.last), response.spikes().lowestAfter(each.last)));
  }

  private List<Dual> lowestAfterEach() {
    return Duals.map(
        bursts,
        each -> response.grid().extreme(peaks.get(each.last).sample(), limit(each), -1).voltage());
  }

  private List<Dual> slowTroughs(BiFunction<Landmark, Landmark, Dual> of) {
    List<Dual> found = new ArrayList<>();
    for (Burst each : bursts) {
      Optional<Landmark> low =
          each.last + 1 < peaks.size()
              ? Optional.of(response.spikes().slowTrough(each.last))
              : response.spikes().slowTrough(each.last, limit(each));
      low.ifPresent(it -> found.add(of.apply(peaks.get(each.last), it)));
    }
    return found;
  }

  /** The sample of the spike after a burst, or else of the stimulus's end, or of the trace's. */
  private int limit(Burst burst) {
    if (burst.last + 1 < peaks.size()) {
      return peaks.get(burst.last + 1).sample();
    }
    int end = response.grid().indexAt(response.end);
    return peaks.get(burst.last).sample() < end ? end : response.grid().size;
  }
}

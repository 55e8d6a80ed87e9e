package org.dualcable.tuning.fit.internal.features;

import static org.dualcable.tuning.fit.internal.features.Duals.map;
import static org.dualcable.tuning.fit.internal.features.Duals.range;
import static org.dualcable.tuning.fit.internal.features.Duals.zip;
import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.Need.TIME_BEFORE;
import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.each;
import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.one;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.DEFLECTION;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.RATIO;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.TIME;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.VOLTAGE;
import static org.dualcable.tuning.fit.internal.features.SubthresholdFeatures.fromBase;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.ad.Dual;

/**
 * eFEL's features of the voltage between spikes: after-hyperpolarisation and after-depolarisation.
 */
final class AfterpotentialFeatures {
  private AfterpotentialFeatures() {}

  static List<FeatureDefinition> all() {
    return List.of(
        each("min_AHP_values", VOLTAGE, r -> depths(r, 1)),
        each("AHP_depth_abs", VOLTAGE, r -> depths(r, 1)),
        each("AHP_depth", VOLTAGE, r -> fromBase(r, depths(r, 1))).needing(TIME_BEFORE),
        each("AHP_depth_diff", DEFLECTION, r -> Duals.differences(fromBase(r, depths(r, 2))))
            .needing(TIME_BEFORE),
        each("AHP_depth_from_peak", VOLTAGE, r -> fromPeaks(r, 1)).ofShape(),
        one("AHP1_depth_from_peak", VOLTAGE, r -> fromPeaks(r, 1).get(0)).ofShape(),
        one("AHP2_depth_from_peak", VOLTAGE, r -> fromPeaks(r, 2).get(1)).ofShape(),
        each("AHP_time_from_peak", TIME, r -> zip(r.peaks(1), troughs(r, 1), ShapeFeatures::span)),
        each("fast_AHP", VOLTAGE, AfterpotentialFeatures::fromOnsets).ofShape(),
        each("AHP_depth_abs_slow", VOLTAGE, AfterpotentialFeatures::slowDepths),
        each("AHP_depth_slow", VOLTAGE, r -> fromBase(r, slowDepths(r))).needing(TIME_BEFORE),
        each("AHP_slow_time", RATIO, AfterpotentialFeatures::slowTimes),
        each("min_voltage_between_spikes", VOLTAGE, r -> lowest(r, r.peaks(2).size() - 1)),
        each("min_between_peaks_values", VOLTAGE, r -> lowest(r, r.peaks(1).size())),
        each("ADP_peak_values", VOLTAGE, AfterpotentialFeatures::humps),
        each("ADP_peak_amplitude", DEFLECTION, r -> zip(humps(r), depths(r, 1), Dual::sub)),
        each("depolarized_base", VOLTAGE, AfterpotentialFeatures::meansBetweenSpikes));
  }

  private static List<Landmark> troughs(Response response, int count) {
    return response.atLeast(count, response.spikes().troughs);
  }

  private static List<Dual> depths(Response response, int count) {
    return map(troughs(response, count), Landmark::voltage);
  }

  private static List<Dual> fromPeaks(Response response, int count) {
    return zip(response.peaks(count), troughs(response, count), ShapeFeatures::drop);
  }

  /** For all spikes but the last. */
  private static List<Dual> fromOnsets(Response response) {
    List<Landmark> onsets = response.onsets(2);
    return zip(onsets.subList(0, onsets.size() - 1), troughs(response, 1), ShapeFeatures::drop);
  }

  /** In every interval but the first. */
  private static List<Dual> slowDepths(Response response) {
    return range(1, response.peaks(3).size() - 1, i -> response.spikes().slowTrough(i).voltage());
  }

  /** As a fraction of the interval. */
  private static List<Dual> slowTimes(Response response) {
    List<Landmark> peaks = response.peaks(3);
    return range(
        1,
        peaks.size() - 1,
        i ->
            ShapeFeatures.span(peaks.get(i), response.spikes().slowTrough(i))
                .div(ShapeFeatures.span(peaks.get(i), peaks.get(i + 1))));
  }

  private static List<Dual> lowest(Response response, int spikes) {
    return range(0, spikes, i -> response.spikes().lowestAfter(i).voltage());
  }

  /** The highest voltage between each first trough and the lowest point after its spike. */
  private static List<Dual> humps(Response response) {
    List<Landmark> troughs = troughs(response, 1);
    return range(
        0,
        troughs.size(),
        i ->
            response
                .grid()
                .extreme(troughs.get(i).sample(), response.spikes().lowestAfter(i).sample(), 1)
                .voltage());
  }

  /** From each spike's end to the next one's onset. */
  private static List<Dual> meansBetweenSpikes(Response response) {
    List<Landmark> onsets = response.onsets(3);
    List<Landmark> ends = response.atLeast(3, response.spikes().ends());
    List<Dual> means = new ArrayList<>();
    for (int i = 1; i < Math.min(onsets.size(), ends.size()); i++) {
      response.grid().mean(ends.get(i - 1), onsets.get(i)).ifPresent(means::add);
    }
    return means;
  }
}

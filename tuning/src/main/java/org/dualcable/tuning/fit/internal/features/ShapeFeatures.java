package org.dualcable.tuning.fit.internal.features;

import static org.dualcable.tuning.fit.internal.features.Duals.last;
import static org.dualcable.tuning.fit.internal.features.Duals.map;
import static org.dualcable.tuning.fit.internal.features.Duals.range;
import static org.dualcable.tuning.fit.internal.features.Duals.zip;
import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.Need.TIME_BEFORE;
import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.each;
import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.one;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.DEFLECTION;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.DURATION;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.RATIO;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.SLOPE;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.TIME;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.VOLTAGE;

import java.util.List;
import java.util.function.BiFunction;
import org.dualcable.ad.Dual;

/** eFEL's features of a spike's height, threshold, widths and slopes. */
final class ShapeFeatures {
  private ShapeFeatures() {}

  static List<FeatureDefinition> all() {
    return List.of(
        each("peak_voltage", VOLTAGE, r -> heights(r, 1)),
        each("AP_height", VOLTAGE, r -> heights(r, 1)),
        one("AP1_peak", VOLTAGE, r -> heights(r, 1).get(0)),
        one("AP2_peak", VOLTAGE, r -> heights(r, 2).get(1)),
        one("AP2_AP1_peak_diff", DEFLECTION, r -> Duals.differences(heights(r, 2)).get(0)),
        one(
            "amp_drop_first_second",
            DEFLECTION,
            r -> Duals.differences(heights(r, 2)).get(0).neg()),
        one("amp_drop_first_last", DEFLECTION, r -> heights(r, 2).get(0).sub(last(heights(r, 2)))),
        one("amp_drop_second_last", DEFLECTION, r -> heights(r, 3).get(1).sub(last(heights(r, 3)))),
        each("AP_amplitude", VOLTAGE, r -> amplitudes(r, 1)),
        one("mean_AP_amplitude", VOLTAGE, r -> Duals.mean(amplitudes(r, 1))),
        one("AP1_amp", VOLTAGE, r -> amplitudes(r, 1).get(0)),
        one("AP2_amp", VOLTAGE, r -> amplitudes(r, 2).get(1)),
        one("APlast_amp", VOLTAGE, r -> last(amplitudes(r, 1))),
        one("AP2_AP1_diff", DEFLECTION, r -> Duals.differences(amplitudes(r, 2)).get(0)),
        each("AP_amplitude_diff", DEFLECTION, r -> Duals.differences(amplitudes(r, 2))),
        each("AP_amplitude_change", RATIO, r -> changes(amplitudes(r, 2))),
        each(
                "AP_amplitude_from_voltagebase",
                VOLTAGE,
                r -> SubthresholdFeatures.fromBase(r, heights(r, 1)))
            .needing(TIME_BEFORE),
        each("AP_begin_voltage", VOLTAGE, r -> map(r.onsets(1), Landmark::voltage)),
        one("AP1_begin_voltage", VOLTAGE, r -> r.onsets(1).get(0).voltage()),
        one("AP2_begin_voltage", VOLTAGE, r -> r.onsets(2).get(1).voltage()),
        each("AP_begin_time", TIME, r -> map(r.onsets(1), Landmark::time)),
        each("AP_width", DURATION, ShapeFeatures::widthsAtThreshold),
        each(
            "AP_duration", DURATION, r -> zip(r.onsets(1), r.spikes().ends(), ShapeFeatures::span)),
        each("AP_duration_half_width", DURATION, ShapeFeatures::halfWidthsFromOnset),
        each("spike_half_width", DURATION, r -> halfWidthsFromTrough(r, 1)),
        one("AP1_width", DURATION, r -> halfWidthsFromTrough(r, 1).get(0)),
        one("AP2_width", DURATION, r -> halfWidthsFromTrough(r, 2).get(1)),
        one("APlast_width", DURATION, r -> last(halfWidthsFromTrough(r, 1))),
        each("AP_rise_time", DURATION, r -> rises(r, (from, to) -> riseTime(r, from, to))),
        each("AP_fall_time", DURATION, r -> falls(r, ShapeFeatures::span)),
        each("AP_rise_rate", SLOPE, r -> rises(r, ShapeFeatures::meanSlope)),
        each("AP_fall_rate", SLOPE, r -> falls(r, ShapeFeatures::meanSlope)),
        each("AP_peak_upstroke", SLOPE, r -> rises(r, (from, to) -> steepest(r, from, to, 1))),
        each(
            "AP_peak_downstroke",
            SLOPE,
            r -> zip(r.peaks(1), r.spikes().troughs, (from, to) -> steepest(r, from, to, -1))));
  }

  static Dual span(Landmark from, Landmark to) {
    return to.time().sub(from.time());
  }

  static Dual drop(Landmark from, Landmark to) {
    return from.voltage().sub(to.voltage());
  }

  /** Between two fractions of the amplitude, which by default are the onset and the peak. */
  private static Dual riseTime(Response response, Landmark onset, Landmark peak) {
    SampleGrid grid = response.grid();
    double low = response.get(Setting.RISE_FROM);
    double high = response.get(Setting.RISE_TO);
    Dual height = drop(peak, onset);
    Landmark from =
        low == 0 ? onset : grid.reaching(onset, peak, onset.voltage().add(height.mul(low)), 1);
    // eFEL ends on the last sample below the upper level.
    return high == 1
        ? span(from, peak)
        : span(from, grid.reaching(onset, peak, onset.voltage().add(height.mul(high)), 1))
            .sub(grid.step);
  }

  private static Dual meanSlope(Landmark from, Landmark to) {
    return drop(to, from).div(span(from, to));
  }

  private static Dual steepest(Response response, Landmark from, Landmark to, int sign) {
    SampleGrid grid = response.grid();
    return grid.slope(grid.inflection(grid.steepestSample(from.sample(), to.sample(), sign)));
  }

  private static List<Dual> heights(Response response, int count) {
    return map(response.peaks(count), Landmark::voltage);
  }

  /** From onset to peak, for the spikes of the stimulus, all of which must have an onset. */
  private static List<Dual> amplitudes(Response response, int count) {
    List<Landmark> peaks = response.atLeast(count, response.peaksIn(response.start, response.end));
    return zip(peaks, response.onsets(peaks.size()), ShapeFeatures::drop);
  }

  /** Relative to the first. */
  private static List<Dual> changes(List<Dual> values) {
    return map(Duals.skip(1, values), each -> each.div(values.get(0)).sub(1));
  }

  /** Something of each onset and the peak that follows it. */
  private static List<Dual> rises(Response response, BiFunction<Landmark, Landmark, Dual> of) {
    return map(response.onsets(1), onset -> of.apply(onset, peakAfter(response, onset)));
  }

  private static List<Dual> falls(Response response, BiFunction<Landmark, Landmark, Dual> of) {
    return zip(response.spikes().evoked, response.spikes().ends(), of);
  }

  private static Landmark peakAfter(Response response, Landmark onset) {
    return response.spikes().evoked.stream()
        .filter(peak -> peak.sample() >= onset.sample())
        .findFirst()
        .orElseThrow();
  }

  private static List<Dual> widthsAtThreshold(Response response) {
    SampleGrid grid = response.grid();
    List<Landmark> troughs = response.spikes().troughs;
    Dual level = response.zero.constant(response.threshold);
    int first = response.has(Setting.STRICT_INTERVAL) ? grid.indexAt(response.start) : 0;
    return range(
        0,
        troughs.size(),
        i -> {
          Landmark from = i == 0 ? grid.fixed(first) : troughs.get(i - 1);
          Landmark rise = grid.reaching(from, troughs.get(i), level, 1);
          return span(rise, grid.reaching(rise, troughs.get(i), level, -1));
        });
  }

  /** At the level halfway from the onset to the peak. */
  private static List<Dual> halfWidthsFromOnset(Response response) {
    SampleGrid grid = response.grid();
    List<Landmark> onsets = response.onsets(1);
    List<Landmark> peaks = response.spikes().peaks;
    List<Landmark> ends = response.spikes().ends();
    return range(
        0,
        Math.min(onsets.size(), ends.size()),
        i -> {
          Landmark peak = peaks.get(i);
          if (peak.sample() < onsets.get(i).sample()) {
            // eFEL gives up on a train once a spike has no onset: it is too early or too slow.
            throw new MissingFeature(
                peak.time().value() < response.start
                    ? Excitability.holdOfSpike(response, List.of(peak), response.onset)
                    : Excitability.lackOfUpstroke(response, response.spikes().evoked));
          }
          Dual half = peak.voltage().add(onsets.get(i).voltage()).div(2);
          return grid.nearest(peak, ends.get(i), half).sub(grid.nearest(onsets.get(i), peak, half));
        });
  }

  /** At the level halfway from the peak to the trough that follows. */
  private static List<Dual> halfWidthsFromTrough(Response response, int count) {
    SampleGrid grid = response.grid();
    List<Landmark> troughs = response.atLeast(count, response.spikes().troughs);
    return range(
        0,
        troughs.size(),
        i -> {
          Landmark peak = response.spikes().peaks.get(i);
          int start = grid.indexAt(response.start);
          Landmark from =
              i > 0 ? troughs.get(i - 1) : grid.fixed(start < peak.sample() ? start : 0);
          Dual half = peak.voltage().add(troughs.get(i).voltage()).div(2);
          return grid.crossingBefore(grid.reaching(peak, troughs.get(i), half, -1), half)
              .sub(grid.crossingBefore(grid.reaching(from, peak, half, 1), half));
        });
  }
}

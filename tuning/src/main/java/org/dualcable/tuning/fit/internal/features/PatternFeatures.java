package org.dualcable.tuning.fit.internal.features;

import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.each;
import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.measured;
import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.one;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.FLAG;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.RATIO;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.TIME;
import static org.dualcable.tuning.fit.internal.features.FiringFeatures.laterIntervals;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.dualcable.ad.Dual;

/** eFEL's features of a train's pattern: regularity, adaptation and block. */
final class PatternFeatures {
  /** Staying below this for long is a block too, mV. */
  private static final double SILENCED = -75;

  private PatternFeatures() {}

  static List<FeatureDefinition> all() {
    return List.of(
        one("ISI_CV", RATIO, r -> variation(laterIntervals(r, 2))),
        one(
            "irregularity_index",
            TIME,
            r -> Duals.mean(Duals.map(Duals.differences(laterIntervals(r, 2)), Dual::abs))),
        one("ISI_log_slope", RATIO, r -> logSlope(laterIntervals(r, 2), Math::log)),
        one("ISI_semilog_slope", RATIO, r -> logSlope(laterIntervals(r, 2), n -> n)),
        one("ISI_log_slope_skip", RATIO, PatternFeatures::lateLogSlope),
        one("adaptation_index", RATIO, r -> adaptation(r, skipped(r, inStimulus(r).size()), 4)),
        one("adaptation_index2", RATIO, r -> adaptation(r, 1, 3)),
        one("single_burst_ratio", RATIO, r -> firstOverMean(laterIntervals(r, 2))),
        measured("depol_block_bool", FLAG, PatternFeatures::block));
  }

  private static List<Landmark> inStimulus(Response response) {
    return response.peaksIn(response.start, response.end);
  }

  /** The spikes that count as a train's start: by default a tenth of it, but at most two. */
  private static int skipped(Response response, int spikes) {
    return (int)
        Math.min(
            response.get(Setting.MOST_SKIPPED),
            spikes * response.get(Setting.SKIPPED_FRACTION) + 0.5);
  }

  private static Dual variation(List<Dual> intervals) {
    Dual mean = Duals.mean(intervals);
    Dual variance =
        Duals.mean(Duals.map(intervals, each -> each.sub(mean).pow(2)))
            .mul(intervals.size() / (intervals.size() - 1.0));
    return variance.value() > 0 ? variance.sqrt().div(mean) : variance;
  }

  private static Dual firstOverMean(List<Dual> intervals) {
    return intervals.get(0).div(Duals.mean(intervals));
  }

  /** The slope of log(interval) against a function of its number, from 1. */
  private static Dual logSlope(List<Dual> intervals, DoubleUnaryOperator axis) {
    Dual any = intervals.get(0);
    return Duals.regression(
        Duals.range(0, intervals.size(), i -> any.constant(axis.applyAsDouble(i + 1))),
        Duals.map(intervals, Dual::log));
  }

  private static Dual lateLogSlope(Response response) {
    List<Dual> intervals = laterIntervals(response, 2);
    return logSlope(
        response.atLeast(2, Duals.skip(skipped(response, intervals.size() + 1), intervals)),
        Math::log);
  }

  /** The mean of (b - a) / (b + a) over successive intervals a and b. */
  private static Dual adaptation(Response response, int skipped, int needed) {
    List<Landmark> peaks = response.atLeast(skipped + needed, inStimulus(response));
    List<Dual> intervals = Duals.differences(Duals.map(Duals.skip(skipped, peaks), Landmark::time));
    return Duals.mean(
        Duals.zip(intervals, Duals.skip(1, intervals), (a, b) -> b.sub(a).div(b.add(a))));
  }

  /** 1 if a cell that has fired stays above its spikes' onset, or far below its rest, for long. */
  private static Measurement block(Response response) {
    Dual zero = response.zero;
    if (response.spikes().onsets.isEmpty()) {
      return Measurement.count(zero, response.lackOfSpike().subFrom(1), zero);
    }
    SampleGrid grid = response.grid();
    Dual onset = Duals.mean(Duals.map(response.spikes().onsets, Landmark::voltage));
    int start = grid.indexAt(response.start);
    int end = Math.min(grid.size - 1, grid.indexAt(response.end));
    double least = response.get(Setting.BLOCK_DURATION);
    Dual above = longestStay(response, 0, grid.size, end, onset, 1);
    Dual below = longestStay(response, start + 1, end, end, zero.constant(SILENCED), -1);
    Dual depth = above.value() > 0 ? above : below;
    boolean isBlocked = depth.value() > 0;
    Dual floor = grid.extreme(Math.max(0, end - (int) (least / grid.step)), end + 1, -1).voltage();
    return Measurement.count(
        zero.constant(isBlocked ? 1 : 0),
        Excitability.fraction(onset.sub(floor).max(0), 10).subFrom(1),
        Excitability.fraction(depth, 10).subFrom(1));
  }

  /**
   * How far beyond a level the voltage lies on average, during its longest stay there that begins
   * in [from, to) and is long enough to be a block; else 0. A stay without an end lasts until
   * {@code cutOff}.
   */
  private static Dual longestStay(
      Response response, int from, int to, int cutOff, Dual level, int sign) {
    Dual depth = level.constant(0);
    SampleGrid grid = response.grid();
    double longest = response.get(Setting.BLOCK_DURATION);
    for (int i = from; i < to - 1; i++) {
      if (sign * (grid.values[i] - level.value()) <= 0
          && sign * (grid.values[i + 1] - level.value()) > 0) {
        int back = SampleGrid.first(i + 1, to, j -> sign * (grid.values[j] - level.value()) <= 0);
        int last = back == to ? cutOff : back - 1;
        if (grid.times[last] - grid.times[i] > longest) {
          longest = grid.times[last] - grid.times[i];
          depth = grid.mean(i + 1, last).orElse(level).sub(level).mul(sign);
        }
      }
    }
    return depth;
  }
}

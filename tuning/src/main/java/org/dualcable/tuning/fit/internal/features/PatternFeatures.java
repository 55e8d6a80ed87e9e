package org.dualcable.tuning.fit.internal.features;

import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.each;
import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.measured;
import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.one;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.COUNT;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.FLAG;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.FREQUENCY;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.RATIO;
import static org.dualcable.tuning.fit.internal.features.FeatureScale.TIME;
import static org.dualcable.tuning.fit.internal.features.FiringFeatures.laterIntervals;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.stat.StatUtils;
import org.dualcable.ad.Dual;

/** eFEL's features of a train's pattern: regularity, adaptation, bursts and block. */
final class PatternFeatures {
  /** A pause between bursts is this many times as long as the intervals on both sides. */
  private static final double BURST_FACTOR = 1.5;

  /** Staying depolarised, or below {@link #SILENCED}, for longer than this is a block, ms. */
  private static final double BLOCK_DURATION = 50;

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
        one("adaptation_index", RATIO, r -> adaptation(r, skipped(inStimulus(r).size()), 4)),
        one("adaptation_index2", RATIO, r -> adaptation(r, 1, 3)),
        one("single_burst_ratio", RATIO, r -> firstOverMean(laterIntervals(r, 2))),
        each("burst_mean_freq", FREQUENCY, PatternFeatures::burstFrequencies),
        measured("burst_number", COUNT, PatternFeatures::burstCount),
        measured("depol_block_bool", FLAG, PatternFeatures::block));
  }

  private static List<Landmark> inStimulus(Response response) {
    return response.peaksIn(response.start, response.end);
  }

  /** A tenth of a train, but at most two spikes, counts as its start. */
  private static int skipped(int spikes) {
    return Math.min(2, (int) (spikes * 0.1 + 0.5));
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
    return logSlope(Duals.skip(skipped(intervals.size() + 1), intervals), Math::log);
  }

  /** The mean of (b - a) / (b + a) over successive intervals a and b. */
  private static Dual adaptation(Response response, int skipped, int needed) {
    List<Landmark> peaks = response.atLeast(skipped + needed, inStimulus(response));
    List<Dual> intervals = Duals.differences(Duals.map(Duals.skip(skipped, peaks), Landmark::time));
    return Duals.mean(
        Duals.zip(intervals, Duals.skip(1, intervals), (a, b) -> b.sub(a).div(b.add(a))));
  }

  /**
   * A train cut at its pauses.
   *
   * @param ends the last spike before each pause
   * @param nearestMiss the largest ratio to its neighbours of an interval that is no pause
   * @param weakest the smallest such ratio of a pause
   */
  private record Bursts(List<Integer> ends, Dual nearestMiss, Dual weakest) {
    static Bursts of(Response response) {
      List<Dual> intervals = laterIntervals(response, 4);
      double[] lengths = intervals.stream().mapToDouble(Dual::value).toArray();
      List<Integer> ends = new ArrayList<>();
      Dual nearestMiss = response.zero;
      Dual weakest = response.zero.constant(Double.MAX_VALUE);
      for (int i = 1, from = 0; i < lengths.length - 1; i++) {
        double median = StatUtils.percentile(lengths, from, i - from, 50);
        Dual before = Duals.mean(intervals.subList(from, i));
        Dual usual = before.mul(median / before.value()).max(intervals.get(i + 1));
        Dual ratio = intervals.get(i).div(usual);
        if (ratio.value() > BURST_FACTOR) {
          ends.add(i + 1);
          from = i;
          weakest = weakest.min(ratio);
        } else {
          nearestMiss = nearestMiss.max(ratio);
        }
      }
      return new Bursts(ends, nearestMiss, weakest);
    }
  }

  private static List<Dual> burstFrequencies(Response response) {
    Bursts bursts = Bursts.of(response);
    if (bursts.ends().isEmpty()) {
      throw new MissingFeature(bursts.nearestMiss().div(BURST_FACTOR).subFrom(1));
    }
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
      Bursts bursts = Bursts.of(response);
      return Measurement.count(
          zero.constant(bursts.ends().isEmpty() ? 0 : burstFrequencies(response).size()),
          bursts.nearestMiss().div(BURST_FACTOR),
          bursts.weakest().divInto(BURST_FACTOR));
    } catch (MissingFeature tooFewSpikes) {
      return Measurement.count(zero, tooFewSpikes.shortfall.add(1).divInto(0.5), zero);
    }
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
    Dual above = longestStay(grid, 0, grid.size, end, onset, 1);
    Dual below = longestStay(grid, start + 1, end, end, zero.constant(SILENCED), -1);
    Dual depth = above.value() > 0 ? above : below;
    boolean isBlocked = depth.value() > 0;
    Dual floor =
        grid.extreme(Math.max(0, end - (int) (BLOCK_DURATION / SampleGrid.STEP)), end + 1, -1)
            .voltage();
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
      SampleGrid grid, int from, int to, int cutOff, Dual level, int sign) {
    Dual depth = level.constant(0);
    double longest = BLOCK_DURATION;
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

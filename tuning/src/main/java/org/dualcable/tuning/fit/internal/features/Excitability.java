package org.dualcable.tuning.fit.internal.features;

import java.util.List;
import org.dualcable.ad.Dual;

/**
 * How near a cell is to one spike more or fewer. A count has no slope and a missing feature has no
 * value, so these numbers, which run from 0 to 1, stand in for them.
 */
final class Excitability {
  /** The distance from the threshold at which a silent cell lacks half a spike, mV. */
  private static final double REACH = 40;

  /** A train has stopped once it has been silent for this many of its last interval. */
  private static final double STOPPED = 1.5;

  /** A cell is blocked if it stays this far above the voltage at which its first spike began. */
  private static final double BLOCK_MARGIN = 5;

  /** The same level for a cell without spikes, mV. */
  private static final double BLOCK_LEVEL = -40;

  /** A strong current makes the first spike begin at rest, so the level has this floor, mV. */
  private static final double LOWEST_BLOCK = -50;

  /** Block is judged over the stimulus's last fifth, but at least over this long, ms. */
  private static final double BLOCK_SPAN = 50;

  /** A spare spike that follows the one before by this long is half lost, ms. */
  private static final double LOOSE_INTERVAL = 20;

  private Excitability() {}

  /**
   * Falls as the next spike before a time comes nearer. A train must speed up. A cell that is
   * silent, or has stopped, must bring its highest bump up to the threshold, and a blocked one its
   * plateau down.
   */
  static Dual lackOfSpike(Response response, Dual until) {
    double end = until.value();
    List<Landmark> peaks = response.peaksIn(response.start, end);
    if (isFiring(peaks, until)) {
      return saturated(phase(peaks, until)).subFrom(1);
    }
    SampleGrid grid = response.grid();
    int to = Math.max(1, grid.indexAfter(end));
    int from = Math.min(to - 1, grid.indexAt(response.start));
    Dual distance = response.zero;
    if (!peaks.isEmpty()) {
      Landmark last = Duals.last(peaks);
      from = response.spikes().firstMinimum(last.sample(), to);
      distance = last.time().sub(response.onset).mul(REACH / (end - response.start));
    }
    Dual below = grid.extreme(from, to, 1).voltage().subFrom(response.threshold).max(0);
    // The plateau counts double, since lowering it also lowers the bump.
    Dual stuck = floor(response, end).sub(response.threshold - BLOCK_MARGIN);
    distance = distance.add(below).add(block(response, end).max(stuck).mul(2));
    return fraction(distance.add(1), REACH);
  }

  /**
   * Falls as the last of some peaks, which are counted until {@code end}, comes nearer to going.
   */
  static Dual holdOfSpike(Response response, List<Landmark> peaks, Dual end) {
    if (isFiring(peaks, end)) {
      return saturated(phase(peaks, end));
    }
    Dual last = Duals.last(peaks).time();
    Dual since =
        last.value() > response.start
            ? response.onset
            : response.zero.constant(response.trace.start());
    Dual wait = peaks.size() > 1 ? last.sub(peaks.get(peaks.size() - 2).time()) : last.sub(since);
    return fraction(wait, LOOSE_INTERVAL).subFrom(1);
  }

  /** The count's rate of change over many spikes, with a value of 0. */
  static Dual trendOfCount(Response response, List<Landmark> peaks, Dual end) {
    Dual smooth = isFiring(peaks, end) ? phase(peaks, end) : lackOfSpike(response, end).neg();
    return smooth.sub(smooth.value());
  }

  /** Falls as the slowest spike's upstroke gets steeper. */
  static Dual lackOfUpstroke(Response response, List<Landmark> peaks) {
    SampleGrid grid = response.grid();
    Dual slowest = response.zero.constant(Double.POSITIVE_INFINITY);
    int from = grid.indexAt(response.start);
    for (Landmark peak : peaks) {
      Dual slope = grid.slope(grid.inflection(grid.steepestSample(from, peak.sample(), 1)));
      slowest = slope.value() < slowest.value() ? slope : slowest;
      from = peak.sample();
    }
    return fraction(slowest.max(0), response.get(Setting.ONSET_SLOPE)).subFrom(1);
  }

  /** How far the voltage stays above where spikes begin, late in the stimulus, mV. */
  static Dual block(Response response, double end) {
    if (response.trace.hasEvents()) {
      return response.zero;
    }
    List<Landmark> onsets = response.spikes().onsets;
    Dual level =
        onsets.isEmpty()
            ? response.zero.constant(BLOCK_LEVEL)
            : onsets.get(0).voltage().add(BLOCK_MARGIN).max(LOWEST_BLOCK);
    return floor(response, end).sub(level).max(0);
  }

  /** Maps a size that is not negative to [0, 1), and the scale to a half. */
  static Dual fraction(Dual size, double scale) {
    return size.div(size.add(scale));
  }

  private static Dual floor(Response response, double end) {
    SampleGrid grid = response.grid();
    double span = Math.max(BLOCK_SPAN, (end - response.start) / 5);
    int to = Math.max(1, grid.indexAt(end));
    int from = Math.min(to - 1, grid.indexAt(Math.max(response.start, end - span)));
    return grid.extreme(from, to, -1).voltage();
  }

  static boolean isFiring(List<Landmark> peaks, Dual end) {
    return peaks.size() > 1 && phase(peaks, end).value() < STOPPED;
  }

  /** The time from the last peak to the end, in intervals. */
  private static Dual phase(List<Landmark> peaks, Dual end) {
    Dual last = Duals.last(peaks).time();
    return end.sub(last).div(last.sub(peaks.get(peaks.size() - 2).time()));
  }

  /** An adapting train's next spike comes at a phase above 1, so the last fifth is stretched. */
  private static Dual saturated(Dual phase) {
    return phase.value() < 0.8 ? phase : fraction(phase.sub(0.8), 0.2).mul(0.2).add(0.8);
  }
}

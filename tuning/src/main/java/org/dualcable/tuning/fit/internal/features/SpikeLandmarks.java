package org.dualcable.tuning.fit.internal.features;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.ad.Dual;

/**
 * The landmarks of a trace's spikes, by eFEL's rules and default settings. The lists can differ in
 * length: spikes before the stimulus have no onset or end, and the last may have no trough.
 */
final class SpikeLandmarks {
  /** A spike begins when dv/dt exceeds this, mV/ms, for {@link #ONSET_SAMPLES} samples. */
  static final double ONSET_SLOPE = 10;

  private static final int ONSET_SAMPLES = 3;

  /** It ends when its fall has slowed to this, mV/ms. */
  static final double END_SLOPE = -12;

  /** The slow after-hyperpolarisation is looked for from this long after a peak, ms. */
  private static final double SLOW_DELAY = 5;

  /** The highest sample between each rise through the threshold and the next fall. */
  final List<Landmark> peaks = new ArrayList<>();

  /** The first minimum after each peak. */
  final List<Landmark> troughs = new ArrayList<>();

  final List<Landmark> onsets = new ArrayList<>();

  /** The peaks after the stimulus's start. */
  final List<Landmark> evoked;

  private final SampleGrid grid;

  SpikeLandmarks(SampleGrid grid, double stimulusStart, double threshold) {
    this.grid = grid;
    findPeaks(threshold);
    for (int i = 0; i < peaks.size(); i++) {
      int trough = firstMinimum(peaks.get(i).sample(), nextPeak(peaks, i, grid.size));
      if (trough < grid.size - 1) {
        troughs.add(grid.turn(trough));
      }
    }
    int start = grid.indexAt(stimulusStart);
    evoked = peaks.stream().filter(peak -> peak.sample() > start).toList();
    List<Integer> limits = new ArrayList<>(List.of(Math.max(0, start - 2)));
    troughs.stream().map(Landmark::sample).filter(sample -> sample > start).forEach(limits::add);
    for (int i = 0; i < Math.min(evoked.size(), limits.size()); i++) {
      findOnset(limits.get(i), evoked.get(i).sample());
    }
  }

  List<Dual> peakTimes() {
    return peaks.stream().map(Landmark::time).toList();
  }

  /** Where each evoked spike's fall, after its steepest point, has slowed. */
  List<Landmark> ends() {
    List<Landmark> ends = new ArrayList<>();
    for (int i = 0; i < evoked.size(); i++) {
      int limit = nextPeak(evoked, i, grid.size - 1);
      int steepest = grid.steepestSample(evoked.get(i).sample() + 1, limit, -1);
      int end = SampleGrid.first(steepest, limit, sample -> grid.slope(sample) >= END_SLOPE);
      if (end < limit) {
        ends.add(end == steepest ? grid.inflection(end) : grid.afterSlope(end, END_SLOPE));
      }
    }
    return ends;
  }

  /** The lowest point between each peak and the next, or the trace's end. */
  Landmark lowestAfter(int spike) {
    return grid.extreme(peaks.get(spike).sample(), nextPeak(peaks, spike, grid.size), -1);
  }

  /** The lowest point from 5 ms after a peak until the next. */
  Landmark slowTrough(int spike) {
    Landmark peak = peaks.get(spike);
    Landmark next = peaks.get(spike + 1);
    int from = grid.indexAt(grid.times[peak.sample()] + SLOW_DELAY);
    if (from >= next.sample()) {
      return next;
    }
    int lowest = grid.extremeSample(from, next.sample(), -1);
    boolean isRising = lowest == from && grid.values[from - 1] < grid.values[from];
    return isRising ? grid.following(peak, from) : grid.turn(lowest);
  }

  /** The lowest sample so far, once two more have not gone below it. */
  int firstMinimum(int from, int to) {
    int lowest = from;
    for (int i = from + 1; i < to && i <= lowest + 2; i++) {
      lowest = grid.values[i] < grid.values[lowest] ? i : lowest;
    }
    return lowest;
  }

  private void findPeaks(double threshold) {
    int rise = -1;
    for (int i = 1; i < grid.size; i++) {
      if (rise < 0 && grid.values[i - 1] <= threshold && grid.values[i] > threshold) {
        rise = i;
      } else if (rise >= 0 && grid.values[i] < threshold) {
        peaks.add(grid.extreme(rise, i, 1));
        rise = -1;
      }
    }
  }

  /** Goes back from the peak to the start of the last run of steep samples. */
  private void findOnset(int limit, int peak) {
    for (int onset = Math.min(peak, grid.size - ONSET_SAMPLES); onset > limit; onset--) {
      int end = onset + ONSET_SAMPLES;
      if (grid.slope(onset - 1) <= ONSET_SLOPE
          && SampleGrid.first(onset, end, sample -> grid.slope(sample) < ONSET_SLOPE) == end) {
        onsets.add(grid.afterSlope(onset, ONSET_SLOPE));
        return;
      }
    }
  }

  private static int nextPeak(List<Landmark> among, int spike, int otherwise) {
    return spike + 1 < among.size() ? among.get(spike + 1).sample() : otherwise;
  }
}

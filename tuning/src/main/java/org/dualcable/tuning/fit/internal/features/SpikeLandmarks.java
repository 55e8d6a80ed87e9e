package org.dualcable.tuning.fit.internal.features;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.dualcable.ad.Dual;

/**
 * The landmarks of a trace's spikes, by eFEL's rules. The lists can differ in length: spikes before
 * the stimulus have no onset or end, and the last may have no trough.
 */
final class SpikeLandmarks {

  /** The highest sample between each rise through the threshold and the next fall. */
  final List<Landmark> peaks = new ArrayList<>();

  /** The first minimum after each peak. */
  final List<Landmark> troughs = new ArrayList<>();

  final List<Landmark> onsets = new ArrayList<>();

  /** The peaks after the stimulus's start. */
  final List<Landmark> evoked;

  private final SampleGrid grid;
  private final Response response;

  /** The sample before which the last spike's troughs are looked for. */
  private final int horizon;

  SpikeLandmarks(Response response) {
    this.response = response;
    grid = response.grid();
    findPeaks(response.threshold);
    boolean isStrict = response.has(Setting.STRICT_INTERVAL);
    if (isStrict) {
      peaks.removeIf(
          peak ->
              grid.times[peak.sample()] < response.start
                  || grid.times[peak.sample()] > response.end);
    }
    horizon = isStrict ? grid.indexAt(response.end) : grid.size;
    for (int i = 0; i < peaks.size(); i++) {
      int trough = firstMinimum(peaks.get(i).sample(), nextPeak(peaks, i, horizon));
      if (trough < horizon - 1) {
        troughs.add(grid.turn(trough));
      }
    }
    int start = grid.indexAt(response.start);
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
    double slowed = response.get(Setting.END_SLOPE);
    for (int i = 0; i < evoked.size(); i++) {
      int limit = nextPeak(evoked, i, grid.size - 1);
      int steepest = grid.steepestSample(evoked.get(i).sample() + 1, limit, -1);
      int end = SampleGrid.first(steepest, limit, sample -> grid.slope(sample) >= slowed);
      if (end < limit) {
        ends.add(end == steepest ? grid.inflection(end) : grid.afterSlope(end, slowed));
      }
    }
    return ends;
  }

  /** The lowest point between each peak and the next, or the trace's end. */
  Landmark lowestAfter(int spike) {
    int limit = nextPeak(peaks, spike, horizon);
    return limit == grid.size || spike + 1 < peaks.size()
        ? grid.extreme(peaks.get(spike).sample(), limit, -1)
        : lowestInStimulus(peaks.get(spike).sample());
  }

  /** The lowest point from a sample to the stimulus's end. */
  Landmark lowestInStimulus(int from) {
    int to = grid.indexAt(response.end);
    int lowest = grid.extremeSample(from, to, -1);
    return lowest == to - 1
        ? new Landmark(
            lowest,
            SampleGrid.like(response.offset, grid.times[lowest]),
            grid.moving(lowest, response.offset))
        : grid.turn(lowest);
  }

  /** The lowest point from a little after a peak until the next. */
  Landmark slowTrough(int spike) {
    Landmark next = peaks.get(spike + 1);
    return slowTrough(spike, next.sample()).orElse(next);
  }

  /** The same until a sample, unless that comes too soon. */
  Optional<Landmark> slowTrough(int spike, int to) {
    Landmark peak = peaks.get(spike);
    int from = grid.indexAt(grid.times[peak.sample()] + response.get(Setting.SLOW_DELAY));
    if (from >= to) {
      return Optional.empty();
    }
    int lowest = grid.extremeSample(from, to, -1);
    boolean isRising = lowest == from && grid.values[from - 1] < grid.values[from];
    return Optional.of(isRising ? grid.following(peak, from) : grid.turn(lowest));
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
    double steep = response.get(Setting.ONSET_SLOPE);
    int samples = (int) response.get(Setting.ONSET_SAMPLES);
    for (int onset = Math.min(peak, grid.size - samples); onset > limit; onset--) {
      int end = onset + samples;
      if (grid.slope(onset - 1) <= steep
          && SampleGrid.first(onset, end, sample -> grid.slope(sample) < steep) == end) {
        onsets.add(grid.afterSlope(onset, steep));
        return;
      }
    }
  }

  private static int nextPeak(List<Landmark> among, int spike, int otherwise) {
    return spike + 1 < among.size() ? among.get(spike + 1).sample() : otherwise;
  }
}

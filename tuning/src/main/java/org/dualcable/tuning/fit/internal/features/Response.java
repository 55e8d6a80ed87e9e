package org.dualcable.tuning.fit.internal.features;

import java.util.List;
import java.util.Map;
import org.dualcable.ad.Dual;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.jspecify.annotations.Nullable;

/**
 * A trace together with its stimulus: all that a feature is measured from. It finds the spikes
 * once, when they are first needed, and so serves one thread.
 */
public final class Response {
  final VoltageTrace trace;
  final Dual zero;

  /** The stimulus's start and end, ms. */
  final double start;

  final double end;

  /** The same with their slopes, since a fit may move them. */
  final Dual onset;

  final Dual offset;

  /** The voltage that a spike must cross, mV. */
  final double threshold;

  /** The step's amplitude, nA; 0 if it is not known. */
  final Dual current;

  private final Map<String, Double> settings;
  private @Nullable SampleGrid grid;
  private @Nullable SpikeLandmarks spikes;
  private @Nullable List<Crossings.Excursion> excursions;

  /** For features that need no amplitude. */
  public Response(VoltageTrace trace, double start, double end, double threshold) {
    this(trace, start, end, threshold, 0);
  }

  /** With a step of a fixed amplitude. */
  public Response(VoltageTrace trace, double start, double end, double threshold, double current) {
    this(
        trace,
        trace.zero.constant(start),
        trace.zero.constant(end),
        threshold,
        trace.zero.constant(current),
        Map.of());
  }

  /** With a stimulus that may depend on the trace's parameters, and some {@link Setting}s. */
  public Response(
      VoltageTrace trace,
      Dual onset,
      Dual offset,
      double threshold,
      Dual current,
      Map<String, Double> settings) {
    this.trace = trace;
    this.onset = onset;
    this.offset = offset;
    this.threshold = threshold;
    this.current = current;
    this.settings = settings;
    start = onset.value();
    end = offset.value();
    zero = trace.zero;
  }

  /** The same trace, measured against a stimulus at fixed times. */
  public Response between(double from, double to) {
    boolean isSame =
        from == start
            && to == end
            && ArrayMath.norm(onset.partials()) + ArrayMath.norm(offset.partials()) == 0;
    return isSame
        ? this
        : new Response(trace, zero.constant(from), zero.constant(to), threshold, current, settings);
  }

  /** How many spikes that come before the stimulus are counted by its features. */
  public int earlySpikes() {
    return peaksIn(trace.start(), Math.nextDown(start)).size();
  }

  double get(Setting setting) {
    return setting.in(settings);
  }

  boolean has(Setting flag) {
    return get(flag) != 0;
  }

  /** The time at a fraction of the stimulus. */
  Dual timeAt(double fraction) {
    return onset.add(offset.sub(onset).mul(fraction));
  }

  /** What is measured. */
  public VoltageTrace trace() {
    return trace;
  }

  /** When the trace rises through the threshold, having been 10 mV below it since the last time. */
  public List<Dual> spikeTimes() {
    return excursions().stream().map(Crossings.Excursion::rise).toList();
  }

  /** From 0 to 1, how far the cell is from one more spike during the stimulus. */
  public Dual lackOfSpike() {
    return Excitability.lackOfSpike(this, offset);
  }

  /** From 0 to 1, how far it is from one spike fewer; 0 if there is none. */
  public Dual holdOfSpike() {
    List<Landmark> peaks = peaksIn(start, end);
    if (peaks.isEmpty()) {
      return zero;
    }
    // Only a train that lasts loses its spike by degrees, so any other's counts at least half.
    Dual hold = Excitability.holdOfSpike(this, peaks, offset);
    return Excitability.isFiring(peaks, offset) ? hold : hold.add(1).div(2);
  }

  /** How deep the end of the stimulus lies in depolarisation block, mV; 0 if it does not. */
  public Dual block() {
    return Excitability.block(this, end);
  }

  SampleGrid grid() {
    if (grid == null) {
      grid = new SampleGrid(trace, get(Setting.GRID_STEP));
    }
    return grid;
  }

  SpikeLandmarks spikes() {
    if (spikes == null) {
      spikes = new SpikeLandmarks(this);
    }
    return spikes;
  }

  List<Crossings.Excursion> excursions() {
    if (excursions == null) {
      excursions = Crossings.excursions(trace, threshold);
    }
    return excursions;
  }

  /** The peaks between two times, with both. */
  List<Landmark> peaksIn(double from, double to) {
    double[] times = grid().times;
    return spikes().peaks.stream()
        .filter(peak -> times[peak.sample()] >= from && times[peak.sample()] <= to)
        .toList();
  }

  /** The list itself, if it is long enough; each spike adds one to it. */
  <T> List<T> atLeast(int count, List<T> perSpike) {
    if (perSpike.size() < count) {
      throw new MissingFeature(lackOfSpike().add(count - perSpike.size() - 1));
    }
    return perSpike;
  }

  /** The peaks, of which there must be some number. */
  List<Landmark> peaks(int count) {
    return atLeast(count, spikes().peaks);
  }

  /** The onsets, of which there must be some number. A spike that rises too slowly has none. */
  List<Landmark> onsets(int count) {
    List<Landmark> evoked = atLeast(count, spikes().evoked);
    if (spikes().onsets.size() < count) {
      throw new MissingFeature(Excitability.lackOfUpstroke(this, evoked));
    }
    return spikes().onsets;
  }
}

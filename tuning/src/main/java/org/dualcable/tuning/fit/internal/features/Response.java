package org.dualcable.tuning.fit.internal.features;

import java.util.List;
import org.dualcable.ad.Dual;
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

  /** The voltage that a spike must cross, mV. */
  final double threshold;

  /** The step's amplitude, nA; 0 if it is not known. */
  final Dual current;

  private @Nullable SampleGrid grid;
  private @Nullable SpikeLandmarks spikes;
  private @Nullable List<Crossings.Excursion> excursions;

  /** For features that need no amplitude. */
  public Response(VoltageTrace trace, double start, double end, double threshold) {
    this(trace, start, end, threshold, 0);
  }

  /** With a step of a fixed amplitude. */
  public Response(VoltageTrace trace, double start, double end, double threshold, double current) {
    this(trace, start, end, threshold, trace.zero.constant(current));
  }

  /** With an amplitude that depends on the trace's parameters. */
  public Response(VoltageTrace trace, double start, double end, double threshold, Dual current) {
    this.trace = trace;
    this.start = start;
    this.end = end;
    this.threshold = threshold;
    this.current = current;
    zero = trace.zero;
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
    return Excitability.lackOfSpike(this, end);
  }

  /** From 0 to 1, how far it is from one spike fewer; 0 if there is none. */
  public Dual holdOfSpike() {
    List<Landmark> peaks = peaksIn(start, end);
    if (peaks.isEmpty()) {
      return zero;
    }
    // Only a train that lasts loses its spike by degrees, so any other's counts at least half.
    Dual hold = Excitability.holdOfSpike(this, peaks, end);
    return Excitability.isFiring(peaks, end) ? hold : hold.add(1).div(2);
  }

  /** How deep the end of the stimulus lies in depolarisation block, mV; 0 if it does not. */
  public Dual block() {
    return Excitability.block(this, end);
  }

  SampleGrid grid() {
    if (grid == null) {
      grid = new SampleGrid(trace);
    }
    return grid;
  }

  SpikeLandmarks spikes() {
    if (spikes == null) {
      spikes = new SpikeLandmarks(grid(), start, threshold);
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

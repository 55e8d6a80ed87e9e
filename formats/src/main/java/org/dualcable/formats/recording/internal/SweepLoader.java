package org.dualcable.formats.recording.internal;

import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.dualcable.formats.internal.Decimals;
import org.jspecify.annotations.Nullable;

/** Reads one stored sweep when it is wanted, and applies the checks and corrections to it. */
public final class SweepLoader {
  /** What takes memory. */
  public record Samples(Trace response, @Nullable Knots stimulus, boolean blank) {}

  private final RecordingBuilder builder;
  private final ReaderOptions options;
  private final int number;
  private final String name;
  private final SignalUnit unit;
  private final StoredSweep stored;

  /** Soft, so that one can go through all the sweeps of a file that is larger than the memory. */
  private SoftReference<@Nullable Samples> loaded = new SoftReference<>(null);

  SweepLoader(
      RecordingBuilder builder, int number, String name, SignalUnit unit, StoredSweep stored) {
    this.builder = builder;
    this.options = builder.options;
    this.number = number;
    this.name = name;
    this.unit = unit;
    this.stored = stored;
  }

  public String name() {
    return name;
  }

  public boolean isVoltageClamp() {
    return unit.isCurrent();
  }

  public Samples samples() {
    // The sweeps of a file share its reader.
    synchronized (builder) {
      Samples samples = loaded.get();
      if (samples == null) {
        samples = load();
        loaded = new SoftReference<>(samples);
      }
      return samples;
    }
  }

  private Samples load() {
    Trace whole = stored.response(unit);
    SignalUnit corrected = builder.units.corrected(whole);
    whole = corrected.equals(unit) ? whole : stored.response(corrected);
    Trace trace = withoutPadding(ordered(whole));
    boolean blank = !unit.isCurrent() && trace.peak() == 0 && options.signal == null;
    if (blank) {
      builder.warn("sweep " + Decimals.quote(name) + " holds only zeros");
    }
    trace = options.gain == 1 ? trace : trace.map(value -> value * options.gain);
    if (!Arrays.stream(trace.values()).allMatch(Double::isFinite)) {
      throw builder.error("the values of sweep " + Decimals.quote(name) + " are too large");
    }
    builder.units.checkResponse(trace);
    Knots stimulus = stimulus(whole);
    double junction = options.junctionPotential;
    if (junction != 0 && !unit.isCurrent()) {
      trace = trace.map(v -> v - junction);
    } else if (junction != 0 && stimulus != null) {
      stimulus = stimulus.map(v -> v - junction);
    } else if (junction != 0) {
      builder.warn("junction_potential is not used for a current with no command voltage");
    }
    return new Samples(trace, stimulus, blank);
  }

  private @Nullable Knots stimulus(Trace response) {
    Knots stimulus = builder.stimulus(number, stored, response);
    if (stimulus == null) {
      if (options.stimulusUnit != null || options.playback != ReaderOptions.Playback.AUTO) {
        builder.warn("stimulus_unit and stimulus_as are not used for sweeps that have no stimulus");
      }
      return null;
    }
    if (!stimulus.isFinite()) {
      throw builder.error("the stimulus of sweep " + Decimals.quote(name) + " is not finite");
    }
    builder.units.checkStimulus(stimulus, unit.isCurrent() ? SignalUnit.MV : SignalUnit.NA);
    return stimulus;
  }

  /** The finite samples, at times that strictly increase. */
  private Trace ordered(Trace whole) {
    Trace trace = whole.finite();
    if (trace.times().length < whole.times().length) {
      builder.warn("samples that are empty or not finite are left out of their sweeps");
    }
    double[] times = trace.times();
    boolean repeats = false;
    for (int i = 1; i < times.length; i++) {
      if (!(times[i] >= times[i - 1] && Double.isFinite(times[i] - times[i - 1]))) {
        throw builder.error(
            "the times of sweep " + Decimals.quote(name) + " do not increase at sample " + i);
      }
      repeats |= times[i] == times[i - 1];
    }
    trace = repeats ? merged(trace) : trace;
    if (trace.times().length < 2) {
      throw builder.error("sweep " + Decimals.quote(name) + " has fewer than two different times");
    }
    return trace;
  }

  /** Simulators repeat a time at the edges of a stimulus, and rounding repeats it anywhere. */
  private Trace merged(Trace trace) {
    double[] t = trace.times();
    double[] v = trace.values();
    DoubleStream.Builder times = DoubleStream.builder();
    DoubleStream.Builder values = DoubleStream.builder();
    int from = 0;
    while (from < t.length) {
      int to = from + 1;
      boolean differ = false;
      for (; to < t.length && t[to] == t[from]; to++) {
        differ |= v[to] != v[from];
      }
      double value = v[to - 1];
      double before = Math.nextDown(t[from]);
      if (differ && options.signal != null && (from == 0 || t[from - 1] < before)) {
        times.add(before);
        values.add(v[from]);
      } else if (differ) {
        value = Arrays.stream(v, from, to).average().orElseThrow();
        builder.warn("different values at one time are averaged; were the times rounded?");
      }
      times.add(t[from]);
      values.add(value);
      from = to;
    }
    return new Trace(times.build().toArray(), values.build().toArray(), trace.unit());
  }

  private Trace withoutPadding(Trace trace) {
    double zero = stored.padding(trace.unit());
    if (Double.isNaN(zero) && (options.signal != null || !ZeroPadding.startsAtRest(trace))) {
      return trace;
    }
    int samples = trace.times().length;
    int length = ZeroPadding.dataLength(trace, trace.values()[samples - 1] == zero ? zero : 0);
    if (length == samples) {
      return trace;
    }
    builder.warn(
        "the last "
            + (samples - length)
            + " samples of sweep "
            + Decimals.quote(name)
            + " are zeros, as after an aborted sweep, and are dropped");
    return new Trace(
        Arrays.copyOf(trace.times(), length), Arrays.copyOf(trace.values(), length), trace.unit());
  }
}

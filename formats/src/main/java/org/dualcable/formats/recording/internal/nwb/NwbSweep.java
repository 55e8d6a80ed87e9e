package org.dualcable.formats.recording.internal.nwb;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import org.dualcable.formats.InputException;
import org.dualcable.formats.recording.internal.Knots;
import org.dualcable.formats.recording.internal.RecordingBuilder;
import org.dualcable.formats.recording.internal.SampledStimuli;
import org.dualcable.formats.recording.internal.SignalUnit;
import org.dualcable.formats.recording.internal.StoredSweep;
import org.dualcable.formats.recording.internal.Trace;
import org.dualcable.formats.recording.internal.UnitRules;
import org.jspecify.annotations.Nullable;

/** A response in an NWB file, with the range of its stimulus on the response's clock. */
final class NwbSweep implements StoredSweep {
  /** Clocks that count from the session's start differ by this much through rounding, in ms. */
  private static final double SAME_TIME_MS = 1e-6;

  /** A pause of this many sample intervals is probably one between sweeps. */
  private static final double GAP_INTERVALS = 100;

  private final RecordingBuilder builder;
  private final NwbRange response;
  private final Supplier<@Nullable NwbRange> partner;

  NwbSweep(RecordingBuilder builder, NwbRange response, Supplier<@Nullable NwbRange> partner) {
    this.builder = builder;
    this.response = response;
    this.partner = partner;
  }

  @Override
  public boolean hasSamples() {
    try {
      return Hdf5Tree.guarded(builder, response::hasSamples);
    } catch (InputException unreadable) {
      // It is raised again if the sweep is used.
      return true;
    }
  }

  @Override
  public double padding(SignalUnit unit) {
    return response.series().conversion(unit, builder).applyAsDouble(0);
  }

  @Override
  public Trace response(SignalUnit unit) {
    Trace trace = Hdf5Tree.guarded(builder, () -> response.trace(unit, builder));
    double[] t = trace.times();
    for (int i = 2; i + 1 < t.length; i++) {
      if (t[i] - t[i - 1] > GAP_INTERVALS * Math.max(t[i - 1] - t[i - 2], t[i + 1] - t[i])) {
        builder.warnOnce(
            "gap",
            "the timestamps of "
                + response.series().name()
                + " pause at "
                + UnitRules.rounded(t[i - 1])
                + " ms, but no table of recordings divides it there, so it is read as one sweep");
        break;
      }
    }
    return trace;
  }

  @Override
  public @Nullable Knots stimulus(Trace recorded) {
    return Hdf5Tree.guarded(
            builder, () -> Optional.ofNullable(withBias(played(partner.get(), recorded))))
        .orElse(null);
  }

  private @Nullable Knots withBias(@Nullable Knots stimulus) {
    double bias = response.series().biasCurrent();
    if (bias == 0 || response.series().unit().isCurrent()) {
      return stimulus;
    }
    if (stimulus == null) {
      builder.warn("the bias_current of a sweep that has no stimulus is not played");
      return null;
    }
    builder.warn("each sweep's bias_current is added to its stimulus");
    return stimulus.map(current -> current + bias);
  }

  private @Nullable Knots played(@Nullable NwbRange range, Trace recorded) {
    if (range == null || range.count() < 2) {
      return null;
    }
    NwbSeries series = range.series();
    SignalUnit unit = series.unit();
    if (unit.kind() != recorded.unit().stimulusKind()) {
      unit = builder.options.stimulusUnit;
      if (unit == null || unit.kind() != recorded.unit().stimulusKind()) {
        builder.warnOnce(
            "same kind",
            "the response "
                + response.series().name()
                + " and its stimulus are both "
                + (recorded.unit().isCurrent() ? "currents" : "voltages")
                + ", so the stimulus is not read; stimulus_unit, or unit with override_units, corrects one");
        return null;
      }
    }
    Trace trace = range.trace(builder.units.stimulus(unit), builder);
    double[] t = trace.times();
    double duration = Trace.peak(recorded.times());
    double shift = shift(range, duration, t[t.length - 1]);
    Arrays.setAll(t, i -> t[i] + shift);
    double slack = 2 * Math.max(t[1] - t[0], recorded.times()[1]);
    if (t[0] > slack || t[t.length - 1] < duration - slack) {
      builder.warnOnce(
          "short",
          "the stimulus "
              + series.name()
              + " covers only a part of its sweep; its end values are held");
    }
    boolean stepwise = Hdf5Tree.attribute(series.data(), "continuity").equals("step");
    return SampledStimuli.command(trace, stepwise, builder);
  }

  /** How long after the response the stimulus begins, in ms. */
  private double shift(NwbRange stimulus, double duration, double stimulusDuration) {
    // Series that hold several sweeps end to end have lost the pauses, and their clocks with them.
    boolean cutAlike =
        !(stimulus.isWhole() && response.isWhole())
            && Math.abs(duration - stimulusDuration) <= duration / stimulus.count() * 2;
    if (cutAlike || stimulus.series().isTemplate()) {
      return 0;
    }
    double delay = stimulus.start(builder) - response.start(builder);
    // A stimulus that several sweeps share keeps the starting time of only one of them.
    boolean overlaps = delay < duration && -delay < Math.max(duration, stimulusDuration);
    return overlaps && Math.abs(delay) > SAME_TIME_MS ? delay : 0;
  }
}

package org.dualcable.formats.recording;

import java.util.Arrays;
import java.util.Locale;
import org.dualcable.formats.internal.Decimals;
import org.jspecify.annotations.Nullable;

/** Settles units: the file's, else the options', else ms and mV where the numbers allow it. */
final class MissingUnits {
  private static final double MIN_STEP_MS = 0.999e-3;
  private static final double DOUBTFUL_BELOW_MS = 0.0021;
  private static final double DOUBTFUL_ABOVE_MS = 19.9;
  private static final double MIN_PEAK_MV = 1;
  private static final double MAX_PEAK_MV = 500;

  private final RecordingBuilder builder;
  private final boolean ownConvention;

  /** A table in our own convention starts with a column named t, and is in ms and mV. */
  MissingUnits(RecordingBuilder builder, boolean ownConvention) {
    this.builder = builder;
    this.ownConvention = ownConvention;
  }

  /** The unit of times that are the given step apart. */
  SignalUnit time(@Nullable SignalUnit stated, double step) {
    SignalUnit known = known(stated, builder.options.timeUnit, "time_unit");
    if (known != null) {
      return known;
    }
    boolean doubtful = step < DOUBTFUL_BELOW_MS || step > DOUBTFUL_ABOVE_MS;
    if (step < MIN_STEP_MS || (doubtful && !ownConvention)) {
      throw builder.error(
          String.format(
              Locale.ROOT,
              "the times have no unit, and a step of %.3g is unlikely in ms; set time_unit = \"%s\""
                  + " (or \"ms\"), or put the unit in the header",
              step,
              step < 1 ? "s" : "us"));
    }
    if (doubtful || !ownConvention) {
      builder.warn("the times have no unit and are read as ms; time_unit sets it");
    }
    return SignalUnit.MS;
  }

  /** The unit of a sweep's values, or null if the sweep had to be left out. */
  @Nullable SignalUnit value(String name, @Nullable SignalUnit stated, double[] values) {
    SignalUnit known = known(stated, builder.options.unit, "unit");
    double peak = Arrays.stream(values).filter(Double::isFinite).map(Math::abs).max().orElse(0);
    if (known != null) {
      if (!known.isCurrent() && known.convert(peak) > 10 * MAX_PEAK_MV) {
        builder.warn("values in " + known.symbol() + " reach several volts; is that unit right?");
      }
      return known;
    }
    if (peak <= MIN_PEAK_MV || peak > MAX_PEAK_MV) {
      builder.leaveOut(
          name,
          String.format(
              Locale.ROOT,
              "the values of %s have no unit, and a largest size of %.3g is unlikely in mV; set"
                  + " unit = \"%s\" (or \"mV\", \"pA\"), or put the unit in the header",
              Decimals.quote(name),
              peak,
              peak <= MIN_PEAK_MV ? "V" : "uV"));
      return null;
    }
    if (!ownConvention) {
      builder.warn("values with no unit are read as mV; unit sets it");
    }
    return SignalUnit.MV;
  }

  private @Nullable SignalUnit known(
      @Nullable SignalUnit stated, @Nullable SignalUnit option, String key) {
    if (stated != null
        && option != null
        && stated.kind() == option.kind()
        && !stated.equals(option)) {
      builder.warn(key + " is not used where the file states its own unit, " + stated.symbol());
    }
    return stated != null ? stated : option;
  }
}

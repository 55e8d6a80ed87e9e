package org.dualcable.formats.recording.internal;

import java.util.Locale;
import org.dualcable.formats.internal.Decimals;
import org.dualcable.formats.recording.internal.SignalUnit.Kind;
import org.jspecify.annotations.Nullable;

/**
 * Settles units: the file's, else the options', else ms and mV where the numbers allow it. It warns
 * of magnitudes that no cell has, since files often state a wrong unit.
 */
public final class UnitRules {
  /** No rig samples faster than 1 MHz. These limits lie just off the round values, for rounding. */
  private static final double MIN_STEP_MS = 0.999e-3;

  /** Bare steps beyond these are usual in s (500 Hz and more) or in µs (50 kHz and less). */
  private static final double DOUBTFUL_BELOW_MS = 0.0021;

  private static final double DOUBTFUL_ABOVE_MS = 19.9;

  /** A step of 0.01 s or more is usually one in ms that the file calls seconds. */
  private static final double SLOW_STEP_MS = 9.9;

  /** A cell's voltage in V stays below the first, and in µV passes the second. */
  private static final double MIN_PEAK_MV = 1;

  private static final double MAX_PEAK_MV = 500;

  /** Beyond this, and {@link #IMPOSSIBLE_NA}, the option's unit prevails over the file's. */
  private static final double IMPOSSIBLE_MV = 5000;

  /** A hundredth of a pA is less than one channel passes. */
  private static final double MIN_PEAK_NA = 1e-5;

  /** The widest range of a patch amplifier. Only a file that says uA is taken to be an oocyte's. */
  private static final double MAX_PEAK_NA = 200;

  private static final double IMPOSSIBLE_NA = 1e6;

  private final RecordingBuilder builder;
  private final ReaderOptions options;
  private boolean ownConvention;
  private int smallStimuli;

  UnitRules(RecordingBuilder builder, ReaderOptions options) {
    this.builder = builder;
    this.options = options;
  }

  /** A table in our own convention starts with a column named t, and is in ms and mV. */
  public void useOwnConvention() {
    ownConvention = true;
  }

  /** The unit of times that are the given step apart. */
  public SignalUnit time(@Nullable SignalUnit stated, double step) {
    SignalUnit known = known(stated, options.timeUnit, "time_unit");
    if (known == null) {
      return assumedTime(step);
    }
    if (known.kind() != Kind.TIME) {
      throw builder.error(
          "the times are in " + known.symbol() + "; convert them to s, ms or us, or set time_unit");
    }
    double ms = known.convert(step);
    boolean slow = ms > SLOW_STEP_MS && known.symbol().equals("s");
    if ((slow || ms < MIN_STEP_MS) && !known.equals(options.timeUnit) && options.signal == null) {
      builder.warn(
          "samples that are "
              + rounded(ms)
              + " ms apart are implausible for a recording; if the times are not in "
              + known.symbol()
              + ", set time_unit and override_units");
    }
    return known;
  }

  private SignalUnit assumedTime(double step) {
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
  @Nullable SignalUnit response(String name, @Nullable SignalUnit stated, StoredSweep sweep) {
    SignalUnit option = options.unit;
    if (option != null && stated != null && stated.kind() == option.kind()) {
      // Which of the two holds depends on the magnitudes, which corrected() sees.
      return options.overridesUnits ? option : stated;
    }
    SignalUnit known = known(stated, option, "unit");
    if (known == null) {
      return options.signal != null ? options.signal : assumedResponse(name, sweep.peak());
    }
    if (known.kind() == Kind.VOLTAGE || known.kind() == Kind.CURRENT) {
      return known;
    }
    String cause = "the values of " + Decimals.quote(name) + " are in " + known.symbol();
    if (options.signal != null) {
      builder.warn(cause + ", and are taken as they are, with no conversion");
      return options.signal;
    }
    builder.leaveOut(
        name,
        cause
            + ", which is no voltage or current; convert them, or say what they are in with unit");
    return null;
  }

  private @Nullable SignalUnit assumedResponse(String name, double peak) {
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

  /** The option's unit where the file's own gives values that cannot be, and else the trace's. */
  SignalUnit corrected(Trace trace) {
    SignalUnit stated = trace.unit();
    SignalUnit option = options.unit;
    if (option == null || option.kind() != stated.kind() || option.equals(stated)) {
      return stated;
    }
    if (isImpossible(trace.peak(), stated) && option.factor() < stated.factor()) {
      warnReplaced("unit", stated, option);
      return option;
    }
    warnUnused("unit", stated);
    return stated;
  }

  /** The unit in which to read a stimulus. */
  public SignalUnit stimulus(SignalUnit stated) {
    SignalUnit option = options.stimulusUnit;
    if (option != null && option.kind() != stated.kind()) {
      builder.warn(
          "stimulus_unit is not used for the sweeps whose stimulus is in " + stated.symbol());
      return stated;
    }
    return option != null ? option : stated;
  }

  /** Warns if a response, in mV or nA, cannot be a cell's. */
  void checkResponse(Trace trace) {
    SignalUnit unit = trace.unit();
    double peak = trace.peak();
    boolean declared = unit.equals(options.unit) || options.signal != null;
    boolean small = peak > 0 && peak <= (unit.isCurrent() ? MIN_PEAK_NA : MIN_PEAK_MV);
    boolean large = isLarge(peak, unit) && !unit.symbol().equals("uA");
    if (isImpossible(peak, unit) || (!declared && (small || large))) {
      builder.warnOnce(
          "response",
          implausible("response", peak, unit)
              + (isImpossible(peak, unit) ? "set unit" : "set unit and override_units")
              + ", or gain");
    }
  }

  /** Warns if a stimulus cannot be a cell's. The unit is mV or nA. */
  void checkStimulus(Knots stimulus, SignalUnit unit) {
    double peak = Trace.peak(stimulus.values());
    boolean small = peak > 0 && peak <= (unit.isCurrent() ? MIN_PEAK_NA : MIN_PEAK_MV / 5);
    // In a family of steps, the one that is meant to be zero may be left with a rounding error.
    small = small && (builder.sweepCount() == 1 || smallStimuli++ > 0);
    if (isImpossible(peak, unit)
        || (options.stimulusUnit == null && (small || isLarge(peak, unit)))) {
      builder.warnOnce("stimulus", implausible("stimulus", peak, unit) + "set stimulus_unit");
    }
  }

  private static String implausible(String what, double peak, SignalUnit unit) {
    return "a "
        + what
        + " whose largest size is "
        + rounded(peak)
        + (unit.isCurrent() ? " nA" : " mV")
        + " is implausible for a neuron; if the file's unit is wrong, ";
  }

  private static boolean isLarge(double peak, SignalUnit unit) {
    return peak > (unit.isCurrent() ? MAX_PEAK_NA : MAX_PEAK_MV);
  }

  private static boolean isImpossible(double peak, SignalUnit unit) {
    return peak > (unit.isCurrent() ? IMPOSSIBLE_NA : IMPOSSIBLE_MV);
  }

  private @Nullable SignalUnit known(
      @Nullable SignalUnit stated, @Nullable SignalUnit option, String key) {
    if (stated == null || option == null || stated.equals(option) || options.overridesUnits) {
      return option != null ? option : stated;
    }
    if (stated.kind() == Kind.OTHER) {
      warnReplaced(key, stated, option);
      return option;
    }
    warnUnused(key, stated);
    return stated;
  }

  private void warnReplaced(String key, SignalUnit stated, SignalUnit option) {
    builder.warn(
        "what the file calls "
            + stated.symbol()
            + " is read as "
            + option.symbol()
            + ", as "
            + key
            + " says");
  }

  private void warnUnused(String key, SignalUnit stated) {
    builder.warn(
        key
            + " is not used where the file states its own unit, "
            + stated.symbol()
            + "; override_units makes it prevail");
  }

  /** A number for a message, to three digits. */
  public static String rounded(double value) {
    return String.format(
        Locale.ROOT, Math.abs(value) >= 100 && Math.abs(value) < 1e7 ? "%.0f" : "%.3g", value);
  }
}

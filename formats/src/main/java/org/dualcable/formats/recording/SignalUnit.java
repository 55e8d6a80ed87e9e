package org.dualcable.formats.recording;

import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A unit of time, voltage or current, as a power of ten of ms, mV or nA. */
record SignalUnit(String symbol, Kind kind, double factor) {
  enum Kind {
    TIME,
    VOLTAGE,
    CURRENT
  }

  static final SignalUnit MS = new SignalUnit("ms", Kind.TIME, 1);
  static final SignalUnit MV = new SignalUnit("mV", Kind.VOLTAGE, 1);

  private static final Pattern SPELLING =
      Pattern.compile(
          "(|m|milli|u|micro|n|nano|p|pico)(s|secs?|seconds?|v|volts?|a|amps?|amperes?)");
  private static final Map<String, Integer> EXPONENTS = Map.of("m", -3, "u", -6, "n", -9, "p", -12);

  /** The unit that a symbol or word names, in any letter case, or null. */
  static @Nullable SignalUnit parse(String text) {
    String plain =
        text.strip().toLowerCase(Locale.ROOT).replace('\u00B5', 'u').replace('\u03BC', 'u');
    Matcher matcher = SPELLING.matcher(plain);
    if (plain.matches("min|minutes?")) {
      return new SignalUnit("min", Kind.TIME, 60_000);
    }
    boolean siemens = plain.matches("[unp]s") && text.strip().endsWith("S");
    if (siemens || !matcher.matches()) {
      return null;
    }
    String prefix = matcher.group(1).replace("micro", "u");
    prefix = prefix.substring(0, Math.min(1, prefix.length()));
    int exponent = EXPONENTS.getOrDefault(prefix, 0);
    return switch (matcher.group(2).charAt(0)) {
      case 's' -> new SignalUnit(prefix + "s", Kind.TIME, Math.pow(10, exponent + 3));
      case 'v' -> new SignalUnit(prefix + "V", Kind.VOLTAGE, Math.pow(10, exponent + 3));
      default -> new SignalUnit(prefix + "A", Kind.CURRENT, Math.pow(10, exponent + 9));
    };
  }

  static boolean is(@Nullable SignalUnit unit, Kind kind) {
    return unit != null && unit.kind == kind;
  }

  boolean isCurrent() {
    return kind == Kind.CURRENT;
  }

  /** The kind of the stimulus that goes with a response in this unit. */
  Kind stimulusKind() {
    return isCurrent() ? Kind.VOLTAGE : Kind.CURRENT;
  }

  /** The value in ms, mV or nA. */
  double convert(double value) {
    // Dividing by a whole number rounds once, so that 175 pA is exactly the double 0.175.
    return factor < 1 ? value / Math.rint(1 / factor) : value * factor;
  }
}

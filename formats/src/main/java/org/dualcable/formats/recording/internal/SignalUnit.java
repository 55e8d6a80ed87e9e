package org.dualcable.formats.recording.internal;

import static java.util.Objects.requireNonNull;

import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A unit of time, voltage or current, as a power of ten of ms, mV or nA. */
public record SignalUnit(String symbol, Kind kind, double factor) {
  public enum Kind {
    TIME,
    VOLTAGE,
    CURRENT,
    /** A unit, such as pA/pF or mM, that cannot be converted to any of those. */
    OTHER
  }

  static final SignalUnit MS = new SignalUnit("ms", Kind.TIME, 1);
  public static final SignalUnit MV = new SignalUnit("mV", Kind.VOLTAGE, 1);
  static final SignalUnit NA = new SignalUnit("nA", Kind.CURRENT, 1);

  private static final Pattern SPELLING =
      Pattern.compile(
          "(|m|milli|u|micro|n|nano|p|pico)(s|secs?|seconds?|v|volts?|a|amps?|amperes?)");
  private static final String PREFIX = "[fpnu\u00B5\u03BCmck]";
  private static final String LONG_SYMBOL = "(?:" + PREFIX + "|[MG])?(?:[Oo]hms?|\u03A9|Hz|Pa|mol)";
  private static final String POWER = "(?:\\^?-?[123]|[\u00B2\u00B3])?";
  private static final String FACTOR =
      "(?:" + LONG_SYMBOL + "|" + PREFIX + "?[AVSFMNWJLlms])" + POWER;

  /** A product of units, or one that cannot be a label: "(M)" may be a sex, but "(mM)" is not. */
  private static final Pattern OTHER =
      Pattern.compile(
          String.join(
              "|",
              "(?:1|" + FACTOR + ")(?: ?[/*\u00B7] ?" + FACTOR + "){1,4}",
              "(?:" + LONG_SYMBOL + "|" + PREFIX + "[AVSFMNWJLm])" + POWER,
              "%|(?:\u00B0|deg ?)C|a\\.u\\.|mmHg|dB|counts|[d\u0394]F/F0?"));

  private static final Map<String, Integer> EXPONENTS = Map.of("m", -3, "u", -6, "n", -9, "p", -12);

  /** The unit that a symbol or word names, in any letter case, or null. */
  public static @Nullable SignalUnit parse(String text) {
    String plain =
        text.strip().toLowerCase(Locale.ROOT).replace('\u00B5', 'u').replace('\u03BC', 'u');
    Matcher matcher = SPELLING.matcher(plain.replaceFirst("^(\\w+) (?=\\w)", "$1"));
    if (plain.matches("min|minutes?")) {
      return new SignalUnit("min", Kind.TIME, 60_000);
    }
    boolean siemens = plain.matches("[unp]s") && text.strip().endsWith("S");
    if (siemens || !matcher.matches()) {
      return OTHER.matcher(text.strip()).matches() ? other(text.strip()) : null;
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

  static SignalUnit other(String symbol) {
    return new SignalUnit(symbol, Kind.OTHER, 1);
  }

  /** The unit that is this multiple of V or A, if it has a prefix of its own; else this one. */
  public SignalUnit times(double multiple) {
    for (Map.Entry<String, Integer> prefix : EXPONENTS.entrySet()) {
      if (symbol.length() == 1 && Math.abs(multiple / Math.pow(10, prefix.getValue()) - 1) < 1e-6) {
        return requireNonNull(parse(prefix.getKey() + symbol));
      }
    }
    return this;
  }

  public boolean isElectrical() {
    return kind == Kind.VOLTAGE || kind == Kind.CURRENT;
  }

  public static boolean is(@Nullable SignalUnit unit, Kind kind) {
    return unit != null && unit.kind == kind;
  }

  public boolean isCurrent() {
    return kind == Kind.CURRENT;
  }

  /** The kind of the stimulus that goes with a response in this unit. */
  public Kind stimulusKind() {
    return isCurrent() ? Kind.VOLTAGE : Kind.CURRENT;
  }

  /** The value in ms, mV or nA. */
  public double convert(double value) {
    // Dividing by a whole number rounds once, so that 175 pA is exactly the double 0.175.
    return factor < 1 ? value / Math.rint(1 / factor) : value * factor;
  }
}

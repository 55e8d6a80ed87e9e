package org.dualcable.mechanisms.internal;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A unit: ten to a power, times powers of metre, second, volt, ampere, mole and degree. Every unit
 * in use is a power of ten from SI, so conversions can be exact.
 */
public record Measure(
    int decade, int metre, int second, int volt, int ampere, int mole, int degree) {
  public static final Measure ONE = new Measure(0, 0, 0, 0, 0, 0, 0);

  private static final Map<String, Measure> UNITS = new HashMap<>();
  private static final Map<String, Integer> PREFIXES = new LinkedHashMap<>();
  private static final Pattern FACTOR =
      Pattern.compile("\\G[\\s*·.-]*(?:(/)|1(?![\\d.])|([\\p{L}°%]+)(?:\\^?(-?\\d)|([²³]))?)\\s*");

  static {
    define("m meter metre", 0, 1, 0, 0, 0, 0, 0);
    define("micron", -6, 1, 0, 0, 0, 0, 0);
    define("l L liter litre", -3, 3, 0, 0, 0, 0, 0);
    define("s sec second", 0, 0, 1, 0, 0, 0, 0);
    define("Hz hz hertz", 0, 0, -1, 0, 0, 0, 0);
    define("V volt", 0, 0, 0, 1, 0, 0, 0);
    define("mv", -3, 0, 0, 1, 0, 0, 0);
    define("A amp ampere", 0, 0, 0, 0, 1, 0, 0);
    define("S mho siemens", 0, 0, 0, -1, 1, 0, 0);
    define("ohm Ohm \u03A9 \u2126", 0, 0, 0, 1, -1, 0, 0);
    define("megohm", 6, 0, 0, 1, -1, 0, 0);
    define("F farad", 0, 0, 1, -1, 1, 0, 0);
    define("C coul coulomb", 0, 0, 1, 0, 1, 0, 0);
    define("J joule", 0, 0, 1, 1, 1, 0, 0);
    define("mol mole", 0, 0, 0, 0, 0, 1, 0);
    define("M molar", 3, -3, 0, 0, 0, 1, 0);
    define("degC °C celsius", 0, 0, 0, 0, 0, 0, 1);
    define("rad", 0, 0, 0, 0, 0, 0, 0);
    define("%", -2, 0, 0, 0, 0, 0, 0);
    String[] prefixes = {
      "f femto",
      "p pico",
      "n nano",
      "u \u00B5 \u03BC micro",
      "m milli",
      "",
      "k kilo",
      "M mega",
      "G giga"
    };
    for (int i = 0; i < prefixes.length; i++) {
      for (String prefix : prefixes[i].split(" ", -1)) {
        PREFIXES.put(prefix, 3 * i - 15);
      }
    }
    PREFIXES.putAll(Map.of("c", -2, "centi", -2));
  }

  /** NEURON's units, in which values are held whatever unit they were written in. */
  private static final List<String> STANDARD_SYMBOLS =
      List.of(
          "1", "ms", "mV", "um", "um2", "nA", "uS", "Mohm", "S/cm2", "mA/cm2", "uF/cm2", "ohm cm",
          "cm/s", "mM", "degC");

  private static final List<Measure> STANDARD =
      STANDARD_SYMBOLS.stream().map(symbol -> parse(symbol).orElseThrow()).toList();

  private static void define(String names, int... p) {
    for (String name : names.split(" ", -1)) {
      UNITS.put(name, new Measure(p[0], p[1], p[2], p[3], p[4], p[5], p[6]));
    }
  }

  /** Reads a symbol such as {@code mS/cm2}. As in NMODL, all that follows a slash divides. */
  public static Optional<Measure> parse(String symbol) {
    // NMODL counts a mole as a number.
    String text =
        symbol.replaceAll("\\b(milli|micro|nano)/liter", "$1molar").replaceAll("[()]", " ");
    text = text.strip();
    Matcher factor = FACTOR.matcher(text);
    Measure product = ONE;
    int sign = 1;
    int end = 0;
    while (factor.find()) {
      end = factor.end();
      if (factor.group(1) != null) {
        sign = -1;
      } else if (factor.group(2) != null) {
        Optional<Measure> unit = word(factor.group(2));
        if (unit.isEmpty()) {
          return unit;
        }
        int power = factor.group(3) != null ? Integer.parseInt(factor.group(3)) : 1;
        power = factor.group(4) != null ? 2 + "²³".indexOf(factor.group(4)) : power;
        product = product.times(unit.get(), sign * power);
      }
    }
    return end == text.length() && !text.endsWith("/") ? Optional.of(product) : Optional.empty();
  }

  private static Optional<Measure> word(String word) {
    for (String name : List.of(word, word.replaceFirst("(?<=.{3})s$", ""))) {
      if (UNITS.containsKey(name)) {
        return Optional.of(UNITS.get(name));
      }
      for (Map.Entry<String, Integer> prefix : PREFIXES.entrySet()) {
        Measure base =
            name.startsWith(prefix.getKey())
                ? UNITS.get(name.substring(prefix.getKey().length()))
                : null;
        if (base != null && base.degree == 0) {
          return Optional.of(base.times(new Measure(prefix.getValue(), 0, 0, 0, 0, 0, 0), 1));
        }
      }
    }
    return Optional.empty();
  }

  /** This times a power of another. */
  public Measure times(Measure other, int power) {
    return new Measure(
        decade + power * other.decade,
        metre + power * other.metre,
        second + power * other.second,
        volt + power * other.volt,
        ampere + power * other.ampere,
        mole + power * other.mole,
        degree + power * other.degree);
  }

  /** The unit whose square this is. */
  public Optional<Measure> root() {
    Measure root =
        new Measure(decade / 2, metre / 2, second / 2, volt / 2, ampere / 2, mole / 2, degree / 2);
    return Optional.of(root).filter(half -> half.times(half, 1).equals(this));
  }

  public boolean hasDimensionOf(Measure other) {
    return times(other, -1).equals(new Measure(decade - other.decade, 0, 0, 0, 0, 0, 0));
  }

  /** The symbol, if this is one of NEURON's units. */
  public Optional<String> standardSymbol() {
    return Optional.of(STANDARD.indexOf(this)).filter(i -> i >= 0).map(STANDARD_SYMBOLS::get);
  }

  /** NEURON's unit of this dimension, if it has one. */
  public Optional<Measure> standard() {
    return STANDARD.stream().filter(this::hasDimensionOf).findFirst();
  }
}

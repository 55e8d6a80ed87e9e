package org.dualcable.tuning.fit.internal.features;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.dualcable.solver.ModelException;

/** One of eFEL's settings, with its name and default there. A flag is 0 or 1. */
public enum Setting {
  STRICT_INTERVAL("strict_stiminterval", 0, Range.FLAG, ""),
  IGNORE_FIRST_INTERVAL("ignore_first_ISI", 1, Range.FLAG, ""),
  GRID_STEP("interp_step", 0.1, Range.GRID, "ms"),
  ONSET_SLOPE("DerivativeThreshold", 10, Range.POSITIVE, "mV/ms"),
  END_SLOPE("DownDerivativeThreshold", -12, Range.NEGATIVE, "mV/ms"),
  ONSET_SAMPLES("DerivativeWindow", 3, Range.SAMPLES, ""),
  SKIPPED_FRACTION("spike_skipf", 0.1, Range.FRACTION, ""),
  MOST_SKIPPED("max_spike_skip", 2, Range.COUNT, ""),
  BURST_FACTOR("burst_factor", 1.5, Range.POSITIVE, ""),
  STRICT_BURST_FACTOR("strict_burst_factor", 2, Range.POSITIVE, ""),
  BASE_FROM("voltage_base_start_perc", 0.9, Range.FRACTION, ""),
  BASE_TO("voltage_base_end_perc", 1, Range.FRACTION, ""),
  INITIAL_FRACTION("initial_perc", 0.1, Range.FRACTION, ""),
  RISE_FROM("rise_start_perc", 0, Range.FRACTION, ""),
  RISE_TO("rise_end_perc", 1, Range.FRACTION, ""),
  SLOW_DELAY("sahp_start", 5, Range.POSITIVE, "ms"),
  BLOCK_DURATION("depol_block_min_duration", 50, Range.POSITIVE, "ms");

  private enum Range {
    FLAG("0 or 1"),
    GRID("from 0.001 to 1 ms"),
    POSITIVE("above 0"),
    NEGATIVE("below 0"),
    SAMPLES("a whole number from 1 to 100"),
    COUNT("a whole number that is not negative"),
    FRACTION("a fraction from 0 to 1");

    private final String words;

    Range(String words) {
      this.words = words;
    }

    boolean holds(double value) {
      boolean isWhole = value == Math.rint(value);
      return switch (this) {
        case FLAG -> value == 0 || value == 1;
        case GRID -> value >= 0.001 && value <= 1;
        case POSITIVE -> value > 0;
        case NEGATIVE -> value < 0;
        case SAMPLES -> isWhole && value >= 1 && value <= 100;
        case COUNT -> isWhole && value >= 0;
        case FRACTION -> value >= 0 && value <= 1;
      };
    }
  }

  public final String key;
  public final String unit;
  private final double usual;
  private final Range range;

  Setting(String key, double usual, Range range, String unit) {
    this.key = key;
    this.usual = usual;
    this.range = range;
    this.unit = unit;
  }

  public static List<String> keys() {
    return Arrays.stream(values()).map(each -> each.key).toList();
  }

  /** Throws {@link ModelException} unless there is such a setting, and it can have the value. */
  public static void check(String key, double value) {
    if (!keys().contains(key)) {
      throw new ModelException("no setting is called '" + key + "'; there are " + keys());
    }
    Range range = values()[keys().indexOf(key)].range;
    if (!Double.isFinite(value) || !range.holds(value)) {
      throw new ModelException("%s must be %s, not %s".formatted(key, range.words, value));
    }
  }

  /** Why some settings, which are valid one by one, do not go together. */
  public static Optional<String> conflict(Map<String, Double> given) {
    return Stream.of(List.of(BASE_FROM, BASE_TO), List.of(RISE_FROM, RISE_TO))
        .filter(pair -> pair.get(0).in(given) >= pair.get(1).in(given))
        .map(pair -> pair.get(0).key + " must be below " + pair.get(1).key)
        .findFirst();
  }

  public boolean isFlag() {
    return range == Range.FLAG;
  }

  /** Its value among those that were given, or else its default. */
  public double in(Map<String, Double> given) {
    return given.getOrDefault(key, usual);
  }
}

package org.dualcable.tuning.fit.internal.features;

/** The unit of a kind of feature, and the error in it that counts as one deviation by default. */
enum FeatureScale {
  VOLTAGE("mV", 2, 0),
  /** A small difference of voltages. */
  DEFLECTION("mV", 1, 0),
  /** A latency or an interval. */
  TIME("ms", 1, 0.1),
  /** A part of one spike. */
  DURATION("ms", 0.05, 0.1),
  FREQUENCY("Hz", 1, 0.1),
  SLOPE("mV/ms", 5, 0.1),
  RESISTANCE("Mohm", 2, 0.05),
  COUNT("", 1, 0.1),
  /** Yes or no, as 1 or 0. */
  FLAG("", 0.1, 0),
  RATIO("", 0.02, 0.1);

  final String unit;
  private final double least;
  private final double fraction;

  FeatureScale(String unit, double least, double fraction) {
    this.unit = unit;
    this.least = least;
    this.fraction = fraction;
  }

  double tolerance(double expected) {
    return Math.max(least, fraction * Math.abs(expected));
  }
}

package org.dualcable.solver.internal.error;

/**
 * The error of a column: the RMS of its differences over its own RMS.
 *
 * @param from the time in ms from which the error so far stays over {@link #LIMIT}
 */
public record Miss(double error, double from) {
  /** The difference of two runs that the tolerance ladder accepts. */
  static final double LIMIT = 0.03;

  static final Miss NONE = new Miss(0, Double.POSITIVE_INFINITY);

  /** The larger error, from the earlier time. */
  Miss and(Miss other) {
    return new Miss(Math.max(error, other.error), Math.min(from, other.from));
  }

  /** Adds up a column in order of time. It counts as no smaller than a floor. */
  static final class Sum {
    private final double floorSquared;
    private double differences;
    private double sizes;
    private int known;
    private int unknown;
    private double from = Double.POSITIVE_INFINITY;

    Sum(double floor) {
      floorSquared = Math.max(Double.MIN_NORMAL, floor * floor);
    }

    void add(double time, double found, double wanted) {
      double difference = found - wanted;
      if (Double.isNaN(difference)) {
        unknown++;
        return;
      }
      known++;
      differences += difference * difference;
      sizes += wanted * wanted;
      boolean isOver = differences > LIMIT * LIMIT * Math.max(sizes, known * floorSquared);
      from = !isOver ? Double.POSITIVE_INFINITY : time < from ? time : from;
    }

    double size() {
      return Math.sqrt(sizes / Math.max(1, known));
    }

    /** NaN if fewer than half of the points were known. */
    Miss miss() {
      double error = Math.sqrt(differences / Math.max(sizes, Math.max(1, known) * floorSquared));
      // The squares overflow where sensitivities grow without bound.
      return new Miss(
          unknown > known ? Double.NaN : Double.isNaN(error) ? Double.POSITIVE_INFINITY : error,
          from);
    }
  }
}

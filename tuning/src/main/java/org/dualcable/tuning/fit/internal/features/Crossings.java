package org.dualcable.tuning.fit.internal.features;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.dualcable.ad.Dual;

/** Finds crossings and turns among a trace's own points, with no resampling. */
final class Crossings {
  /** A spike ends this far below the threshold, so that noise does not split it. In mV. */
  private static final double HYSTERESIS = 10;

  /** The span over which a turn is level, as a fraction of the step beside it. */
  private static final double TURN_SPAN = 0.1;

  /**
   * A spike, as the time above the threshold.
   *
   * @param fall the last fall through the threshold; empty if the trace ends first
   * @param first the first point above the threshold
   * @param end the first point at which the spike is over
   */
  record Excursion(Dual rise, Optional<Dual> fall, int first, int end) {}

  private Crossings() {}

  static List<Excursion> excursions(VoltageTrace trace, double threshold) {
    List<TracePoint> points = trace.curve.points;
    Dual level = trace.zero.constant(threshold);
    double over = trace.hasEvents() ? threshold : threshold - HYSTERESIS;
    List<Excursion> found = new ArrayList<>();
    for (int i = 1; i < points.size(); i++) {
      if (points.get(i - 1).value() < threshold && points.get(i).value() >= threshold) {
        int end = SampleGrid.first(i, points.size(), j -> points.get(j).value() < over);
        int fall = end;
        while (points.get(fall - 1).value() < threshold) {
          fall--;
        }
        Optional<Dual> down =
            end < points.size() ? Optional.of(before(trace, fall, level)) : Optional.empty();
        found.add(new Excursion(before(trace, i, level), down, i, end));
        i = end;
      }
    }
    return found;
  }

  /** When a level was passed, between a point and the one before. */
  static Dual before(VoltageTrace trace, int point, Dual level) {
    double[] times = trace.curve.times;
    return Stencil.VALUE
        .crossing(trace, times[point - 1], times[point], level)
        .orElse(trace.zero.constant(times[point]));
  }

  /** The highest value near the points in [from, to) if the sign is 1, or else the lowest. */
  static Dual extreme(VoltageTrace trace, int from, int to, int sign) {
    List<TracePoint> points = trace.curve.points;
    int best = from;
    for (int i = from + 1; i < to; i++) {
      best = sign * points.get(i).value() > sign * points.get(best).value() ? i : best;
    }
    return Stencil.VALUE.at(trace, turn(trace, best, sign));
  }

  /** The time of the turn beside a point that is higher, or lower, than its neighbours. */
  static Dual turn(VoltageTrace trace, int point, int sign) {
    double[] times = trace.curve.times;
    int other = sign * trace.curve.points.get(point).rate() > 0 ? point + 1 : point - 1;
    Dual here = trace.zero.constant(times[point]);
    if (other < 0 || other >= times.length) {
      return here;
    }
    double from = Math.min(times[point], times[other]);
    double to = Math.max(times[point], times[other]);
    double span = TURN_SPAN * (to - from);
    return Stencil.VALUE
        .differenced(span)
        .crossing(trace, from - span, to + span, trace.zero)
        .orElse(here);
  }
}

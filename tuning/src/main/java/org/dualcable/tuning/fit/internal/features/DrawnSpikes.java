package org.dualcable.tuning.fit.internal.features;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.dualcable.solver.Spike;

/**
 * Draws the spikes of an integrate-and-fire cell, whose voltage only jumps. Each is a raised cosine
 * with its peak at the event, and moves with it. Counts and intervals can then be measured as on
 * any trace, and means get the derivative of the jump's time.
 */
final class DrawnSpikes {
  /** From the peak to either foot, ms. It keeps eFEL's 0.1 ms samples from missing a spike. */
  private static final double REACH = 0.25;

  /** The peak's height above the threshold, mV. */
  private static final double HEIGHT = 30;

  /** The points of a flank, from its foot. The first gap is so short that it ends interpolation. */
  private static final double[] PHASES = {0, 1e-3, 0.2, 0.4, 0.6, 0.8};

  private DrawnSpikes() {}

  /**
   * The solver's points with the spikes drawn in.
   *
   * @param smooth makes a curve of points between which there is no event
   */
  static List<TracePoint> into(
      List<TracePoint> points,
      List<Spike> events,
      double threshold,
      Function<List<TracePoint>, Curve> smooth) {
    List<TracePoint> drawn = new ArrayList<>();
    double since = points.get(0).time();
    int from = 0;
    int to = after(points, from, events.isEmpty() ? Double.MAX_VALUE : events.get(0).time());
    Curve before = smooth.apply(between(points, from, to));
    for (int k = 0; k < events.size(); k++) {
      Spike event = events.get(k);
      double next = k + 1 < events.size() ? events.get(k + 1).time() : Double.MAX_VALUE;
      double rise = Math.min(REACH, (event.time() - since) / 2);
      double fall = Math.min(REACH, (next - event.time()) / 3);
      from = to;
      to = after(points, from, next);
      Curve beyond = smooth.apply(between(points, from, to));
      TracePoint left = before.pointAt(event.time() - rise);
      TracePoint right = beyond.pointAt(event.time() + fall);
      double peak = Math.max(threshold + HEIGHT, Math.max(left.value(), right.value()) + 1);
      before.points.stream()
          .filter(point -> point.time() < left.time() - VoltageTrace.TIE)
          .forEach(point -> append(drawn, point));
      for (double phase : PHASES) {
        append(drawn, onFlank(event, left, peak, phase));
      }
      append(drawn, onFlank(event, left, peak, 1));
      for (int i = PHASES.length - 1; i >= 0; i--) {
        append(drawn, onFlank(event, right, peak, PHASES[i]));
      }
      before = beyond;
      since = right.time();
    }
    before.points.forEach(point -> append(drawn, point));
    return drawn;
  }

  /** v = foot + w (peak - foot), with w = sin²(π phase / 2). */
  private static TracePoint onFlank(Spike event, TracePoint foot, double peak, double phase) {
    double span = event.time() - foot.time();
    double weight = Math.pow(StrictMath.sin(Math.PI / 2 * phase), 2);
    double height = peak - foot.value();
    double[] shifts = event.sensitivities();
    double[] slopes = new double[shifts.length];
    Arrays.setAll(slopes, i -> (1 - weight) * (foot.sensitivity(i) + foot.rate() * shifts[i]));
    double rate =
        phase == 0 || span == 0
            ? foot.rate()
            : Math.PI / 2 * StrictMath.sin(Math.PI * phase) * height / span;
    return new TracePoint(
        foot.time() + phase * span, foot.value() + weight * height, rate, slopes, shifts, false);
  }

  /** The first point, from one on, that lies after a time. */
  private static int after(List<TracePoint> points, int from, double time) {
    return SampleGrid.first(
        from, points.size(), i -> i > 0 && points.get(i).time() > time + VoltageTrace.TIE);
  }

  /** Those in [from, to). A curve needs two, so where there are fewer, one is held for a moment. */
  private static List<TracePoint> between(List<TracePoint> points, int from, int to) {
    if (to - from >= 2) {
      return points.subList(from, to);
    }
    TracePoint only = points.get(Math.min(from, points.size() - 1)).withRate(0);
    double later = only.time() + VoltageTrace.TIE / 2;
    return List.of(
        only, new TracePoint(later, only.value(), 0, only.slopes(), only.shifts(), false));
  }

  /** Points that a spike has covered are left out. */
  private static void append(List<TracePoint> drawn, TracePoint point) {
    if (drawn.isEmpty() || point.time() > drawn.get(drawn.size() - 1).time() + VoltageTrace.TIE) {
      drawn.add(point);
    }
  }
}

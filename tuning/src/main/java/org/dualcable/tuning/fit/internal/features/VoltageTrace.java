package org.dualcable.tuning.fit.internal.features;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.dualcable.ad.Dual;
import org.dualcable.solver.Spike;
import org.dualcable.tuning.fit.Target;

/**
 * A voltage against time, in mV and ms: a recording's samples, or the solver's own points with
 * their sensitivities, from a {@link TraceRecorder}. Immutable.
 */
public final class VoltageTrace {
  /** Times closer than this are one, ms. */
  static final double TIE = 1e-9;

  /** Gauss's two points lie this fraction of a step from its middle. */
  private static final double GAUSS = 0.5 / Math.sqrt(3);

  /** Where the points come from. */
  enum Kind {
    RECORDED,
    SOLVED,
    /** From the solver, with {@link DrawnSpikes}. */
    DRAWN
  }

  private final Kind kind;
  final Curve curve;
  final Dual zero;
  final int width;

  VoltageTrace(Curve curve, Dual zero, Kind kind) {
    this.curve = curve;
    this.zero = zero;
    this.kind = kind;

    width = zero.partials().length;
  }

  /** A recording: at least two values, at increasing times. */
  public static VoltageTrace of(double[] times, double[] values) {
    double[] none = {};
    List<TracePoint> points = new ArrayList<>(times.length);
    for (int i = 0; i < times.length; i++) {
      points.add(new TracePoint(times[i], values[i], 0, none, none, false));
    }
    return new VoltageTrace(Curve.withRatesFromValues(points), Dual.zero(0), Kind.RECORDED);
  }

  /** A recording of an integrate-and-fire cell, with a spike through a threshold at each reset. */
  public VoltageTrace withSpikesAt(double[] resets, double threshold) {
    List<Spike> events =
        Arrays.stream(resets).mapToObj(time -> new Spike("", time, new double[0])).toList();
    List<TracePoint> drawn =
        DrawnSpikes.into(curve.points, events, threshold, Curve::withRatesFromValues);
    return new VoltageTrace(new Curve(drawn), zero, Kind.DRAWN);
  }

  /** The number 0, in the set of this trace's sensitivities. */
  public Dual zero() {
    return zero;
  }

  /** Whether its spikes are threshold events, which have times but no shape. */
  public boolean hasEvents() {
    return kind == Kind.DRAWN;
  }

  /** Whether the points are a recording's, between which nothing is known. */
  boolean isSampled() {
    return kind == Kind.RECORDED;
  }

  /** The first time. */
  public double start() {
    return curve.start();
  }

  /** The last time. */
  public double end() {
    return curve.end();
  }

  /**
   * The parts that lie in windows, or all if there is none. Means leave out the gaps between them,
   * and all else sees a straight line there.
   */
  public VoltageTrace within(List<Target.Window> windows) {
    List<TracePoint> kept = new ArrayList<>();
    double reached = Double.NEGATIVE_INFINITY;
    for (Target.Window window :
        windows.stream().sorted(Comparator.comparingDouble(Target.Window::from)).toList()) {
      double from = Math.max(window.from(), start());
      boolean isApart = from > reached + TIE && !kept.isEmpty();
      for (TracePoint point : pointsIn(from, Math.min(window.to(), end()))) {
        if (point.time() > reached + TIE) {
          kept.add(isApart ? point.followingGap() : point);
          reached = point.time();
          isApart = false;
        }
      }
    }
    if (kept.size() < 2 && !windows.isEmpty()) {
      throw new IllegalArgumentException("under two points lie in the windows " + windows);
    }
    return windows.isEmpty() ? this : new VoltageTrace(curve.through(kept), zero, kind);
  }

  /** Fills a row with the value at a fixed time, and then its sensitivities. */
  public void sample(double time, double[] row) {
    TracePoint point = curve.pointAt(time);
    row[0] = point.value();
    System.arraycopy(point.slopes(), 0, row, 1, width);
  }

  /** The mean between two fixed times, or the nearest value where the trace has nothing there. */
  public Dual mean(double from, double to) {
    return meanPower(zero.constant(from), zero.constant(to), 1)
        .orElseGet(() -> Stencil.VALUE.at(this, zero.constant((from + to) / 2)));
  }

  /** The mean of a power of the voltage; for a recording, over its samples in (from, to]. */
  Optional<Dual> meanPower(Dual from, Dual to, int power) {
    if (isSampled()) {
      double after = from.value() <= start() ? from.value() : from.value() + 2 * TIE;
      return pointsIn(after, to.value()).stream()
          .mapToDouble(point -> Math.pow(point.value(), power))
          .average()
          .stream()
          .mapToObj(zero::constant)
          .findAny();
    }
    double span = 0;
    double area = 0;
    double[] slopes = new double[width];
    for (int step = curve.stepAt(from.value()); step <= curve.stepAt(to.value()); step++) {
      double left = Math.max(from.value(), curve.times[step]);
      double right = Math.min(to.value(), curve.times[step + 1]);
      if (right > left && !curve.isGap(step)) {
        span += right - left;
        area += integrate(step, left, right, power, slopes);
      }
    }
    if (span == 0) {
      return Optional.empty();
    }
    // Leibniz's rule, for limits that move.
    Dual later = to.sub(to.value());
    Dual earlier = from.subFrom(from.value());
    return Optional.of(
        zero.with(area, slopes)
            .add(later.mul(Math.pow(curve.value(to.value()), power)))
            .add(earlier.mul(Math.pow(curve.value(from.value()), power)))
            .div(later.add(earlier).add(span)));
  }

  /**
   * The integral of vⁿ over a part of a step. Of the sensitivity S = u - v'τ, where τ is the shift
   * of the step, the large second part is integrated exactly.
   */
  private double integrate(int step, double from, double to, int power, double[] slopes) {
    double half = (to - from) / 2;
    double area = 0;
    double rise = Math.pow(curve.value(step, from), power) - Math.pow(curve.value(step, to), power);
    for (int side = -1; side <= 1; side += 2) {
      double time = from + half + side * GAUSS * (to - from);
      double value = curve.value(step, time);
      double weight = power == 1 ? half : half * Math.pow(value, power - 1);
      area += weight * value;
      rise += curve.addSensitivities(step, time, power * weight, slopes);
    }
    double[] shifts = curve.points.get(step).shifts();
    for (int parameter = 0; parameter < width; parameter++) {
      slopes[parameter] += rise * shifts[parameter];
    }
    return area;
  }

  private List<TracePoint> pointsIn(double from, double to) {
    List<TracePoint> found = new ArrayList<>();
    double margin = isSampled() ? -TIE : 2 * TIE;
    for (int i = curve.stepAt(from + margin); i < curve.times.length; i++) {
      if (curve.times[i] > to - margin) {
        break;
      } else if (curve.times[i] >= from + margin) {
        found.add(curve.points.get(i));
      }
    }
    if (!isSampled() && from < to) {
      found.add(0, curve.pointAt(from));
      found.add(curve.pointAt(to));
    }
    return found;
  }
}

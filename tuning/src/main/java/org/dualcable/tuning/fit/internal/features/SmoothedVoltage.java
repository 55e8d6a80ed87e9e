package org.dualcable.tuning.fit.internal.features;

import java.util.Arrays;
import java.util.List;
import org.dualcable.ad.Dual;
import org.dualcable.tuning.fit.internal.math.ArrayMath;

/**
 * The voltage with its spikes cut off, averaged under triangular windows. Each has its tip at one
 * knot and its feet at the two beside it. As the windows have no edges, a spike that moves changes
 * the averages gradually.
 */
public final class SmoothedVoltage {
  private static final double GAUSS = 0.5 / Math.sqrt(3);

  /** Above the ceiling the voltage bends to a level this much higher, mV. */
  private static final double SOFTNESS = 3;

  private final Curve curve;
  private final double[] knots;
  private final double ceiling;
  private final double[] spans;
  private final double[] areas;
  private final double[][] slopes;

  private SmoothedVoltage(VoltageTrace trace, double[] knots, double ceiling) {
    this.knots = knots;
    this.ceiling = ceiling;
    curve = trace.curve;
    spans = new double[knots.length];
    areas = new double[knots.length];
    slopes = new double[knots.length][trace.width];
  }

  /** One average for each of some increasing knots; 0 where the trace has nothing. */
  public static List<Dual> of(VoltageTrace trace, double[] knots, double ceiling) {
    SmoothedVoltage sums = new SmoothedVoltage(trace, knots, ceiling);
    Curve curve = trace.curve;
    for (int knot = 0; knot + 1 < knots.length; knot++) {
      for (int step = curve.stepAt(knots[knot]); step <= curve.stepAt(knots[knot + 1]); step++) {
        double from = Math.max(knots[knot], curve.times[step]);
        double to = Math.min(knots[knot + 1], curve.times[step + 1]);
        if (to > from && !curve.isGap(step)) {
          sums.add(knot, step, from, to);
        }
      }
    }
    return Duals.range(
        0,
        knots.length,
        i -> trace.zero.with(sums.areas[i], sums.slopes[i]).div(Math.max(1e-9, sums.spans[i])));
  }

  /** The value itself up to the ceiling, and then bending smoothly to a level just above it. */
  public static double cut(double value, double ceiling) {
    double excess = value - ceiling;
    return excess <= 0 ? value : ceiling + excess * SOFTNESS / (excess + SOFTNESS);
  }

  /** The slope of {@link #cut}. */
  public static double cutSlope(double value, double ceiling) {
    double root = SOFTNESS / (Math.max(0, value - ceiling) + SOFTNESS);
    return root * root;
  }

  /**
   * Gauss's rule on a part of a step, for the windows w of a knot and the next. Of the sensitivity
   * S = u - v'τ, where τ is the step's shift, the large second part is integrated by parts: ∫ w
   * c(v)' = [w c] - ∫ w' c, with c the cut.
   */
  private void add(int knot, int step, double from, double to) {
    double gap = knots[knot + 1] - knots[knot];
    double[] shifts = curve.points.get(step).shifts();
    double[] own = new double[shifts.length];
    double half = (to - from) / 2;
    double[] rises = new double[2];
    for (int side = -1; side <= 1; side += 2) {
      double time = from + half + side * GAUSS * (to - from);
      double value = curve.value(step, time);
      double cut = cut(value, ceiling);
      double rate = 0;
      double edge = side < 0 ? from : to;
      double cutAtEdge = 0;
      if (own.length > 0) {
        Arrays.fill(own, 0);
        rate = curve.addSensitivities(step, time, cutSlope(value, ceiling), own);
        cutAtEdge = cut(curve.value(step, edge), ceiling);
      }
      for (int k = 0; k < 2; k++) {
        double foot = knots[knot + 1 - k];
        double weight = half * Math.abs(time - foot) / gap;
        spans[knot + k] += weight;
        areas[knot + k] += weight * cut;
        ArrayMath.addTo(slopes[knot + k], weight, own);
        rises[k] +=
            weight * rate
                + ((2 * k - 1) * half * cut - side * Math.abs(edge - foot) * cutAtEdge) / gap;
      }
    }
    ArrayMath.addTo(slopes[knot], rises[0], shifts);
    ArrayMath.addTo(slopes[knot + 1], rises[1], shifts);
  }
}

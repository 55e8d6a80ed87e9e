package org.dualcable.tuning.fit.internal.features;

import java.util.Optional;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.dualcable.ad.Dual;

/** A weighted sum of a trace's values around a time: f(t) = Σ weight v(t + offset). */
final class Stencil {
  static final Stencil VALUE = new Stencil(new double[] {0}, new double[] {1});

  private static final double TIME_ACCURACY = 1e-11;

  private final double[] offsets;
  private final double[] weights;

  private Stencil(double[] offsets, double[] weights) {
    this.offsets = offsets;
    this.weights = weights;
  }

  /** The central difference of f over a span, per ms. */
  Stencil differenced(double span) {
    return combined(new double[] {-span / 2, span / 2}, new double[] {-1 / span, 1 / span});
  }

  /** The mean of f over a span, by Simpson's rule. */
  Stencil averaged(double span) {
    return combined(
        new double[] {-span / 2, 0, span / 2}, new double[] {1 / 6.0, 4 / 6.0, 1 / 6.0});
  }

  /** The mean of f at the two ends of a span. */
  Stencil midway(double span) {
    return combined(new double[] {-span / 2, span / 2}, new double[] {0.5, 0.5});
  }

  /** f at a time that may itself depend on the parameters. */
  Dual at(VoltageTrace trace, Dual time) {
    double[] slopes = new double[trace.width];
    double rate = addSensitivities(trace.curve, time.value(), slopes);
    return trace
        .zero
        .with(value(trace.curve, time.value()), slopes)
        .add(time.sub(time.value()).mul(rate));
  }

  /** When f passes a level; empty if it is on one side at both times. dt = (dlevel - df) / f'. */
  Optional<Dual> crossing(VoltageTrace trace, double from, double to, Dual level) {
    Curve curve = trace.curve;
    UnivariateFunction excess = time -> value(curve, time) - level.value();
    double before = excess.value(from);
    double after = excess.value(to);
    if (!(before * after <= 0) || before == after) {
      return Optional.empty();
    }
    double time = new BrentSolver(1e-15, TIME_ACCURACY, 0).solve(500, excess, from, to);
    double[] slopes = new double[trace.width];
    double rate = addSensitivities(curve, time, slopes);
    // Where f is flat to within the solver's error, the time can only follow the grid.
    boolean isFlat = rate * (to - from) / (after - before) < 0.1;
    return Optional.of(
        isFlat
            ? trace.zero.with(time, curve.points.get(curve.stepAt(time)).shifts())
            : level.sub(trace.zero.with(level.value(), slopes)).div(rate).add(time));
  }

  private double value(Curve curve, double time) {
    double sum = 0;
    for (int i = 0; i < offsets.length; i++) {
      sum += weights[i] * curve.value(time + offsets[i]);
    }
    return sum;
  }

  private double addSensitivities(Curve curve, double time, double[] sum) {
    double rate = 0;
    for (int i = 0; i < offsets.length; i++) {
      double there = time + offsets[i];
      rate += curve.addSensitivities(curve.stepAt(there), there, weights[i], sum);
    }
    return rate;
  }

  private Stencil combined(double[] moreOffsets, double[] moreWeights) {
    double[] allOffsets = new double[offsets.length * moreOffsets.length];
    double[] allWeights = new double[allOffsets.length];
    for (int i = 0; i < allOffsets.length; i++) {
      allOffsets[i] = offsets[i % offsets.length] + moreOffsets[i / offsets.length];
      allWeights[i] = weights[i % offsets.length] * moreWeights[i / offsets.length];
    }
    return new Stencil(allOffsets, allWeights);
  }
}

package org.dualcable.tuning.fit.internal.curves;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.dualcable.ad.Dual;
import org.dualcable.ad.Plain;
import org.dualcable.ad.Real;

/**
 * The time constant that an experimenter's least squares gives, on evenly and densely sampled data:
 *
 * <pre>minimise ∫ (y - a - b f)² dt      f = (1 - exp(-t / τ))ⁿ</pre>
 *
 * <p>For each τ, a and b follow from linear regression. So u = log τ solves one equation, g(u, y) =
 * 0, where g is the slope of that least sum. Its slopes are those of the root: -dg / (∂g/∂u).
 */
final class ExponentialFit {
  /** τ is sought between these multiples of the stretch's length, in steps of this in u. */
  private static final double SHORTEST = 1e-5;

  private static final double LONGEST = 1e2;
  private static final double SCAN = 1;

  /** The change in u for a central difference of g, which is exact to its square. */
  private static final double NUDGE = 1e-4;

  /** How much of the variance f explains, and a number that has the sign and the roots of g. */
  private record Regression<T extends Real<T>>(T explained, T slope) {}

  private ExponentialFit() {}

  /** τ in ms. Where nothing relaxes, as on a straight line, it is an end of the range searched. */
  static Dual timeConstant(Stretch stretch, double power) {
    List<Plain> times = stretch.times().stream().map(each -> Plain.of(each.value())).toList();
    List<Plain> values = stretch.values().stream().map(each -> Plain.of(each.value())).toList();
    Dual length = stretch.end().sub(stretch.start());
    double lowest = Math.log(SHORTEST * length.value());
    int count = (int) (Math.log(LONGEST / SHORTEST) / SCAN);
    List<Regression<Plain>> scan = new ArrayList<>();
    int best = count;
    for (int i = 0; i <= count; i++) {
      scan.add(regress(times, values, lowest + i * SCAN, power));
    }
    for (int i = 0; i < count; i++) {
      best = scan.get(i).explained.value() > scan.get(best).explained.value() ? i : best;
    }
    int other = scan.get(best).slope.value() > 0 ? best - 1 : best + 1;
    if (other < 0
        || other > count
        || !(scan.get(best).slope.value() * scan.get(other).slope.value() < 0)) {
      return length.mul(SHORTEST * Math.exp(best * SCAN));
    }
    double u =
        new BrentSolver(1e-10)
            .solve(
                200,
                at -> regress(times, values, at, power).slope.value(),
                lowest + Math.min(best, other) * SCAN,
                lowest + Math.max(best, other) * SCAN);
    double rise =
        (regress(times, values, u + NUDGE, power).slope.value()
                - regress(times, values, u - NUDGE, power).slope.value())
            / (2 * NUDGE);
    Dual g = regress(stretch.times(), stretch.values(), u, power).slope;
    return g.sub(g.value()).div(-rise).add(u).exp();
  }

  private static <T extends Real<T>> Regression<T> regress(
      List<T> times, List<T> values, double u, double power) {
    int last = times.size() - 1;
    T zero = values.get(0).constant(0);
    T total = times.get(last).sub(times.get(0));
    List<T> weights = new ArrayList<>();
    List<T> shapes = new ArrayList<>();
    List<T> shapeSlopes = new ArrayList<>();
    T meanShape = zero;
    T meanValue = zero;
    for (int i = 0; i <= last; i++) {
      T weight =
          times.get(Math.min(last, i + 1)).sub(times.get(Math.max(0, i - 1))).div(total).mul(0.5);
      T x = times.get(i).sub(times.get(0)).mul(Math.exp(-u));
      T risen = x.neg().expm1().neg();
      T lower = power == 1 ? zero.constant(1) : x.select(risen.pow(power - 1), zero);
      weights.add(weight);
      shapes.add(lower.mul(risen));
      shapeSlopes.add(lower.mul(x).mul(risen.sub(1)).mul(power));
      meanShape = meanShape.add(weight.mul(shapes.get(i)));
      meanValue = meanValue.add(weight.mul(values.get(i)));
    }
    T variance = zero;
    T covariance = zero;
    T shapeBySlope = zero;
    T valueBySlope = zero;
    for (int i = 0; i <= last; i++) {
      T shape = shapes.get(i).sub(meanShape);
      T value = values.get(i).sub(meanValue).mul(weights.get(i));
      variance = variance.add(shape.mul(shape).mul(weights.get(i)));
      covariance = covariance.add(shape.mul(value));
      shapeBySlope = shapeBySlope.add(shape.mul(weights.get(i)).mul(shapeSlopes.get(i)));
      valueBySlope = valueBySlope.add(value.mul(shapeSlopes.get(i)));
    }
    T b = covariance.div(variance);
    return new Regression<>(b.mul(covariance), b.mul(b.mul(shapeBySlope).sub(valueBySlope)));
  }
}

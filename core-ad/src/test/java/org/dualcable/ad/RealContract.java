package org.dualcable.ad;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.Scale;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.util.FastMath;
import org.junit.jupiter.api.Test;

/** What every number type must do. Slopes are checked where the type has them. */
abstract class RealContract<T extends Real<T>> {
  static final CustomFunction RADIUS =
      new CustomFunction() {
        @Override
        public double value(double... x) {
          return Math.hypot(x[0], x[1]);
        }

        @Override
        public <N extends Real<N>> List<N> partials(List<N> x, N value) {
          return List.of(x.get(0).div(value), x.get(1).div(value));
        }
      };

  /** The function's value, followed by its partials if the type has any. */
  abstract double[] evaluate(Function<List<T>, T> function, double... x);

  private void check(UnaryOperator<T> function, double x, double value, double slope) {
    check(v -> function.apply(v.get(0)), new double[] {x}, value, slope);
  }

  private void check(BinaryOperator<T> function, double x, double y, double... expected) {
    check(v -> function.apply(v.get(0), v.get(1)), new double[] {x, y}, expected);
  }

  private void check(Function<List<T>, T> function, double[] x, double... expected) {
    double[] actual = evaluate(function, x);
    for (int i = 0; i < actual.length; i++) {
      if (Double.isInfinite(expected[i]) || expected[i] == 0) {
        assertThat(actual[i] + 0.0).as("entry %d", i).isEqualTo(expected[i] + 0.0);
      } else {
        assertThat(actual[i])
            .as("entry %d", i)
            .isCloseTo(expected[i], within(4 * Math.ulp(expected[i])));
      }
    }
  }

  private void checkAgainst(UnaryOperator<T> function, DoubleUnaryOperator plain, double x) {
    checkAgainst((a, b) -> function.apply(a), (a, b) -> plain.applyAsDouble(a), x, 1);
  }

  private void checkAgainst(
      BinaryOperator<T> function, DoubleBinaryOperator plain, double x, double y) {
    double[] actual = evaluate(v -> function.apply(v.get(0), v.get(1)), x, y);
    double expected = plain.applyAsDouble(x, y);
    assertThat(actual[0]).isCloseTo(expected, within(1e-14 * Math.max(1, Math.abs(expected))));
    if (actual.length > 1) {
      GradientCheck.standard()
          .verifyJacobian(
              at -> new double[] {plain.applyAsDouble(at[0], at[1])},
              new double[][] {{actual[1], actual[2]}},
              x,
              y);
    }
  }

  @Property(seed = "1", tries = 60)
  void functionsOfOneNumberMatchMathAndItsDifferences(
      @ForAll @Scale(6) @DoubleRange(min = -5, max = 5) double x) {
    checkAgainst(T::neg, a -> -a, x);
    checkAgainst(T::exp, Math::exp, x);
    checkAgainst(T::expm1, Math::expm1, x);
    checkAgainst(T::sin, Math::sin, x);
    checkAgainst(T::cos, Math::cos, x);
    checkAgainst(T::atan, Math::atan, x);
    checkAgainst(T::tanh, Math::tanh, x);
    checkAgainst(T::abs, Math::abs, x);
    checkAgainst(T::sigmoid, a -> 1 / (1 + Math.exp(-a)), x);
    checkAgainst(T::exprelr, a -> a == 0 ? 1 : a / Math.expm1(a), x);
    checkAgainst(a -> a.div(6).tan(), a -> Math.tan(a / 6), x);
    checkAgainst(a -> a.div(6).asin(), a -> Math.asin(a / 6), x);
    checkAgainst(a -> a.div(6).acos(), a -> Math.acos(a / 6), x);
    checkAgainst(a -> a.subFrom(7).log(), a -> Math.log(7 - a), x);
    checkAgainst(a -> a.add(6).sqrt(), a -> Math.sqrt(a + 6), x);
    checkAgainst(a -> a.sub(6).divInto(3), a -> 3 / (a - 6), x);
    checkAgainst(a -> a.mul(0.1).add(1).pow(-5), a -> Math.pow(0.1 * a + 1, -5), x);
    checkAgainst(a -> a.add(6).pow(1.5), a -> Math.pow(a + 6, 1.5), x);
  }

  @Property(seed = "2", tries = 60)
  void functionsOfTwoNumbersMatchMathAndItsDifferences(
      @ForAll @Scale(6) @DoubleRange(min = 0.1, max = 5) double x,
      @ForAll @Scale(6) @DoubleRange(min = -4, max = -0.1) double y) {
    checkAgainst((a, b) -> a.add(b), Double::sum, x, y);
    checkAgainst((a, b) -> a.sub(b), (a, b) -> a - b, x, y);
    checkAgainst((a, b) -> a.mul(b), (a, b) -> a * b, x, y);
    checkAgainst((a, b) -> a.div(b), (a, b) -> a / b, x, y);
    checkAgainst((a, b) -> a.pow(b), Math::pow, x, y);
    checkAgainst(T::atan2, Math::atan2, x, y);
    checkAgainst(T::atan2, Math::atan2, y, x);
    checkAgainst(T::hypot, Math::hypot, x, y);
    checkAgainst(
        (a, b) -> RADIUS.apply(List.of(a.mul(b), b)), (a, b) -> Math.hypot(a * b, b), x, y);
    checkAgainst((a, b) -> a.min(b.neg()), (a, b) -> Math.min(a, -b), x, y);
    checkAgainst((a, b) -> a.max(b.neg()), (a, b) -> Math.max(a, -b), x, y);
  }

  @Test
  void composedFunctionsKeepTheirRelativeAccuracyAtEverySize() {
    for (double size : new double[] {0, 1e-200, 1e-9, 0.03, 0.49, 0.51, 0.999, 1.001, 3, 9, 1e12}) {
      for (double x : new double[] {size, -size}) {
        checkClosely(T::asinh, x, FastMath.asinh(x), 1 / Math.hypot(1, x));
        checkClosely(T::erf, x, Erf.erf(x), 2 / Math.sqrt(Math.PI) * Math.exp(-x * x));
        if (size < 700) {
          checkClosely(T::sinh, x, Math.sinh(x), Math.cosh(x));
          checkClosely(T::cosh, x, Math.cosh(x), Math.sinh(x));
        }
        if (size < 1) {
          checkClosely(T::log1p, x, Math.log1p(x), 1 / (1 + x));
          checkClosely(T::atanh, x, FastMath.atanh(x), 1 / ((1 - x) * (1 + x)));
        }
      }
      checkClosely(T::log1p, size, Math.log1p(size), 1 / (1 + size));
      if (size > 1e-100) {
        checkClosely(T::log10, size, Math.log10(size), 1 / (size * Math.log(10)));
        double above = (1 + size) - 1;
        double root = Math.sqrt(above * (above + 2));
        checkClosely(T::acosh, 1 + size, Math.log1p(above + root), 1 / root);
      }
    }
  }

  private void checkClosely(UnaryOperator<T> function, double x, double... expected) {
    double[] actual = evaluate(v -> function.apply(v.get(0)), x);
    for (int i = 0; i < actual.length; i++) {
      // The reference squares its argument, which underflows.
      double wanted = expected[i] == 0 && i == 0 && x != 0 ? x * expected[1] : expected[i];
      assertThat(actual[i])
          .as("entry %d at %s", i, x)
          .isCloseTo(wanted, within(2e-14 * Math.abs(wanted)));
    }
  }

  @Test
  void composedFunctionsHaveTheirExactValuesAndLimits() {
    for (int n = -20; n <= 20; n++) {
      assertThat(evaluate(v -> v.get(0).log10(), Double.parseDouble("1e" + n))[0]).isEqualTo(n);
    }
    double infinity = Double.POSITIVE_INFINITY;
    check(T::log10, 0, -infinity, infinity);
    check(T::log1p, -1, -infinity, infinity);
    check(T::erf, -infinity, -1, 0);
    check(T::hypot, 0, 0, 0, 0, 0);
    check(T::hypot, 3e300, -4e300, 5e300, 0.6, -0.8);
    check(T::hypot, 3e-300, -4e-300, 5e-300, 0.6, -0.8);
  }

  @Test
  void atan2IsRightInEveryOctantAndOnEveryAxis() {
    double[] coordinates = {-3, -1.2426, -1, -1e-9, 0, 1e-9, 0.41, 0.42, 1, 2.5};
    for (double y : coordinates) {
      for (double x : coordinates) {
        double angle = Math.atan2(y, x);
        assertThat(evaluate(v -> v.get(0).atan2(v.get(1)), y, x)[0])
            .isCloseTo(angle, within(2 * Math.ulp(angle)));
      }
    }
    assertThat(evaluate(v -> v.get(0).atan2(v.get(1)), -0.0, -1)[0]).isEqualTo(-Math.PI);
  }

  @Test
  void exponentialsThatArePowersOfEachOtherStayAccurate() {
    Function<List<T>, T> rates =
        v -> {
          T x = v.get(0);
          return x.add(65)
              .div(-80)
              .exp()
              .mul(x.add(40).div(-10).exprelr())
              .mul(x.add(35).div(10).sigmoid());
        };
    for (double v :
        new double[] {-150, -65, -41.01, -40.99, -40 - 1e-9, -40, -39.01, -38.99, 0, 80}) {
      double u = -(v + 40) / 10;
      double sigmoid = 1 / (1 + Math.exp(-(v + 35) / 10));
      double exprelr = u == 0 ? 1 : u / Math.expm1(u);
      double value = Math.exp(-(v + 65) / 80) * exprelr * sigmoid;
      double logSlope = Math.abs(u) < 1e-6 ? -0.5 - u / 12 : (1 - exprelr - u) / u;
      double[] expected = {value, value * (-1.0 / 80 - logSlope / 10 + (1 - sigmoid) / 10)};
      double[] actual = evaluate(rates, v);
      for (int i = 0; i < actual.length; i++) {
        assertThat(actual[i]).isCloseTo(expected[i], within(1e-13 * value));
      }
    }
  }

  @Test
  void exprelrIsExactAroundZero() {
    for (double x : new double[] {0, 1e-12, -1e-12, 1e-8, -1e-8}) {
      check(T::exprelr, x, 1 - x / 2, -0.5 + x / 6);
    }
    check(T::exprelr, 800, 0, 0);
    check(T::exprelr, -800, 800, -1);
  }

  @Test
  void powersOfZeroHaveTheirLimits() {
    for (int n = 0; n <= 4; n++) {
      int exponent = n;
      double value = Math.pow(0, n);
      double slope = n == 1 ? 1 : 0;
      check(x -> x.pow(exponent), 0, value, slope);
      check(x -> x.pow((double) exponent), 0, value, slope);
      check(x -> x.pow(x.constant(exponent)), 0, value, slope);
    }
    check(x -> x.pow(0.5), 0, 0, Double.POSITIVE_INFINITY);
    check(x -> x.pow(2.5), 0, 0, 0);
    check((x, y) -> x.pow(y), 0, 2, 0, 0, 0);
  }

  @Test
  void aNegativeBaseTakesAConstantExponent() {
    check(x -> x.pow(x.constant(2)), -2, 4, -4);
    check((x, y) -> x.pow(y.mul(0).add(2)), -2, 1, 4, -4, 0);
  }

  @Test
  void aZeroPartialStaysZeroAtEveryWidth() {
    double infinity = Double.POSITIVE_INFINITY;
    check(x -> x.constant(0).sqrt(), 1, 0, 0);
    check(x -> x.constant(0).log(), 1, -infinity, 0);
    for (int width = 2; width <= 17; width++) {
      double[] x = new double[width];
      x[0] = 1;
      double[] expected = new double[width + 1];
      expected[width] = infinity;
      check(v -> v.get(0).mul(0).add(v.get(v.size() - 1)).sqrt(), x, expected);
      expected[0] = -infinity;
      check(v -> v.get(0).mul(0).add(v.get(v.size() - 1)).log(), x, expected);
    }
  }

  @Test
  void saturatingFunctionsAreFlatFarOut() {
    check(x -> x.neg().sigmoid(), 750, 0, 0);
    check(T::sigmoid, 750, 1, 0);
    check(T::tanh, 800, 1, 0);
    check(T::tanh, -800, -1, 0);
    assertThat(evaluate(v -> v.get(0).neg().sigmoid(), 710))
        .containsOnly(new double[] {0}, within(1e-300));
  }

  @Test
  void anRmsLossHasAFiniteGradientAtAPerfectFit() {
    check((x, y) -> x.sub(1).pow(2).add(y.sub(2).pow(2)).div(2).sqrt(), 1, 2, 0, 0, 0);
  }

  @Test
  void kinksTakeTheMeanSlope() {
    check((x, y) -> x.min(y), 3, 3, 3, 0.5, 0.5);
    check((x, y) -> y.min(x), 3, 3, 3, 0.5, 0.5);
    check((x, y) -> x.max(y), 3, 3, 3, 0.5, 0.5);
    check((x, y) -> y.max(x), 3, 3, 3, 0.5, 0.5);
    check(T::abs, 0, 0, 0);
    check(T::floor, -2.5, -3, 0);
  }

  @Test
  void divisionIsThePlainDoubles() {
    assertThat(evaluate(v -> v.get(0).div(v.get(1)), 49, 49)[0]).isEqualTo(1);
    assertThat(evaluate(v -> v.get(0).div(49), 49)[0]).isEqualTo(1);
  }

  @Test
  void theUntakenSideOfASelectLeaksNothing() {
    check(x -> x.select(x.log(), x.mul(3)), -1, -3, 3);
    check(x -> x.select(x.divInto(1), x.mul(3)), 0, 0, 3);
  }

  @Test
  void notANumberIsNotHidden() {
    List<UnaryOperator<T>> functions =
        List.of(
            T::exp,
            T::expm1,
            T::exprelr,
            T::sigmoid,
            T::tanh,
            T::abs,
            T::erf,
            T::log1p,
            T::log10,
            T::asinh,
            x -> x.hypot(x),
            x -> x.min(1),
            x -> x.max(1));
    for (UnaryOperator<T> function : functions) {
      assertThat(evaluate(v -> function.apply(v.get(0)), Double.NaN)[0]).isNaN();
    }
  }
}

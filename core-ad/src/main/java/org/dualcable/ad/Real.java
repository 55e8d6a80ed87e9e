package org.dualcable.ad;

import java.util.List;

/**
 * A real number of any representation. Code written against it runs unchanged on plain doubles, on
 * dual numbers and through the kernel compiler.
 *
 * <p>There is no way to read the value, so generic code can neither drop a derivative nor branch
 * where the compiler cannot see. It chooses with {@link #select}.
 *
 * <p>A partial derivative that is zero stays zero through any function, even where that function's
 * slope is infinite. At a kink, the slope is the mean of the two sides.
 */
public interface Real<T extends Real<T>> {
  /** A constant that can be combined with this number. */
  T constant(double value);

  /** The sum. */
  T add(T other);

  /** The sum. */
  default T add(double other) {
    return add(constant(other));
  }

  /** The difference. */
  T sub(T other);

  /** The difference. */
  default T sub(double other) {
    return sub(constant(other));
  }

  /** {@code minuend - this}. */
  default T subFrom(double minuend) {
    return neg().add(minuend);
  }

  /** The product. */
  T mul(T other);

  /** The product. */
  default T mul(double other) {
    return mul(constant(other));
  }

  /** The quotient. */
  T div(T other);

  /** The quotient. */
  default T div(double other) {
    return div(constant(other));
  }

  /** {@code dividend / this}. */
  default T divInto(double dividend) {
    return constant(dividend).div(self());
  }

  /** {@code -this}. */
  T neg();

  /** e to this power. */
  T exp();

  /** {@code exp(this) - 1}, accurate near 0. */
  T expm1();

  /** The natural logarithm. */
  T log();

  /** {@code log(1 + this)}, accurate near 0. */
  default T log1p() {
    return Composed.log1p(self());
  }

  /** The logarithm to base 10. */
  default T log10() {
    return Composed.log10(self());
  }

  /** The square root. */
  T sqrt();

  /** {@code sqrt(this² + other²)}, with no overflow on the way. Its slopes at the origin are 0. */
  default T hypot(T other) {
    return Composed.hypot(self(), other);
  }

  /** A power, with the values of {@link Math#pow}. */
  T pow(T exponent);

  /** A power. Small whole exponents multiply out, as in {@link #pow(int)}. */
  default T pow(double exponent) {
    boolean smallAndWhole = exponent == Math.rint(exponent) && Math.abs(exponent) <= 16;
    return smallAndWhole ? pow((int) exponent) : pow(constant(exponent));
  }

  /** A whole power, by repeated multiplication. */
  default T pow(int exponent) {
    if (exponent == 0 || exponent == 1) {
      return exponent == 0 ? constant(1) : self();
    }
    if (exponent == -1) {
      return divInto(1);
    }
    T half = pow(exponent / 2);
    T even = half.mul(half);
    return exponent % 2 == 0 ? even : even.mul(pow(exponent % 2));
  }

  /** The sine of an angle in radians. */
  T sin();

  /** The cosine of an angle in radians. */
  T cos();

  /** The tangent of an angle in radians. */
  default T tan() {
    return sin().div(cos());
  }

  /** The arc sine. */
  default T asin() {
    return atan2(subFrom(1).mul(add(1)).sqrt());
  }

  /** The arc cosine. */
  default T acos() {
    return subFrom(1).mul(add(1)).sqrt().atan2(self());
  }

  /** The arc tangent. */
  default T atan() {
    return atan2(constant(1));
  }

  /** The angle of the point ({@code x}, this), from -π to π. */
  T atan2(T x);

  /** The hyperbolic sine. */
  default T sinh() {
    return expm1().mul(0.5).sub(neg().expm1().mul(0.5));
  }

  /** The hyperbolic cosine. */
  default T cosh() {
    // The slope of (exp(x) + exp(-x)) / 2 would cancel near 0.
    return mul(0.5).sinh().pow(2).mul(2).add(1);
  }

  /** The hyperbolic tangent. */
  T tanh();

  /** The inverse hyperbolic sine. */
  default T asinh() {
    return Composed.asinh(self());
  }

  /** The inverse hyperbolic cosine. */
  default T acosh() {
    return Composed.acosh(self());
  }

  /** The inverse hyperbolic tangent. */
  default T atanh() {
    return log1p().sub(neg().log1p()).mul(0.5);
  }

  /** The error function. */
  default T erf() {
    return Composed.erf(self());
  }

  /** The largest whole number not above this. Its slope is 0. */
  T floor();

  /** The absolute value. Its slope at 0 is 0. */
  T abs();

  /** The smaller number. At a tie, its derivative is the mean of the two. */
  default T min(T other) {
    return other.sub(self()).select(self(), sub(other).select(other, mean(other)));
  }

  /** The smaller number. At a tie, its derivative is half of this one's. */
  default T min(double other) {
    return min(constant(other));
  }

  /** The larger number. At a tie, its derivative is the mean of the two. */
  default T max(T other) {
    return sub(other).select(self(), other.sub(self()).select(other, mean(other)));
  }

  /** The larger number. At a tie, its derivative is half of this one's. */
  default T max(double other) {
    return max(constant(other));
  }

  /** {@code this > 0 ? ifPositive : otherwise}. Nothing of the other side leaks, not even a NaN. */
  T select(T ifPositive, T otherwise);

  /** {@code this / (exp(this) - 1)}, which is 1 at 0, and smooth there. */
  T exprelr();

  /** The logistic function {@code 1 / (1 + exp(-this))}, with a finite slope everywhere. */
  T sigmoid();

  /**
   * A custom function of numbers like this one. Callers use {@link CustomFunction#apply}. A number
   * type of your own overrides this to take such functions, since only it can read its values.
   */
  default T call(CustomFunction function, List<T> arguments) {
    throw new UnsupportedOperationException(
        getClass().getName() + " must override Real.call to take a custom function or a root");
  }

  private T mean(T other) {
    return mul(0.5).add(other.mul(0.5));
  }

  @SuppressWarnings("unchecked") // An implementation names itself as T.
  private T self() {
    return (T) this;
  }
}

package org.dualcable.ad;

import java.util.List;
import org.apache.commons.math3.Field;
import org.apache.commons.math3.RealFieldElement;
import org.apache.commons.math3.exception.DimensionMismatchException;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Dual} as an element of a commons-math3 {@link Field}, for its integrators and matrices.
 *
 * <p>Two are equal when their values are, whatever their partials. The library compares with zero
 * to choose a pivot, and must choose as it would for plain numbers.
 */
public final class FieldDual implements RealFieldElement<FieldDual> {
  private record Variables(Dual zero) implements Field<FieldDual> {
    @Override
    public FieldDual getZero() {
      return of(zero);
    }

    @Override
    public FieldDual getOne() {
      return of(zero.constant(1));
    }

    @Override
    public Class<FieldDual> getRuntimeClass() {
      return FieldDual.class;
    }
  }

  private final Dual dual;

  private FieldDual(Dual dual) {
    this.dual = dual;
  }

  /** Wraps a dual number. */
  public static FieldDual of(Dual dual) {
    return new FieldDual(dual);
  }

  /** Wraps each dual number. */
  public static FieldDual[] arrayOf(List<Dual> duals) {
    return duals.stream().map(FieldDual::new).toArray(FieldDual[]::new);
  }

  /** The value with its partials. */
  public Dual dual() {
    return dual;
  }

  @Override
  public double getReal() {
    return dual.value();
  }

  @Override
  public Field<FieldDual> getField() {
    return new Variables(dual.constant(0));
  }

  @Override
  public FieldDual add(FieldDual other) {
    return of(dual.add(other.dual));
  }

  @Override
  public FieldDual add(double other) {
    return of(dual.add(other));
  }

  @Override
  public FieldDual subtract(FieldDual other) {
    return of(dual.sub(other.dual));
  }

  @Override
  public FieldDual subtract(double other) {
    return of(dual.sub(other));
  }

  @Override
  public FieldDual multiply(FieldDual other) {
    return of(dual.mul(other.dual));
  }

  @Override
  public FieldDual multiply(double other) {
    return of(dual.mul(other));
  }

  @Override
  public FieldDual divide(FieldDual other) {
    return of(dual.div(other.dual));
  }

  @Override
  public FieldDual divide(double other) {
    return of(dual.div(other));
  }

  @Override
  public FieldDual pow(FieldDual other) {
    return of(dual.pow(other.dual));
  }

  @Override
  public FieldDual pow(double other) {
    return of(dual.pow(other));
  }

  @Override
  public FieldDual multiply(int other) {
    return of(dual.mul(other));
  }

  @Override
  public FieldDual pow(int exponent) {
    return of(dual.pow(exponent));
  }

  @Override
  public FieldDual negate() {
    return of(dual.neg());
  }

  @Override
  public FieldDual reciprocal() {
    return of(dual.divInto(1));
  }

  @Override
  public FieldDual abs() {
    return of(dual.abs());
  }

  @Override
  public FieldDual floor() {
    return of(dual.floor());
  }

  @Override
  public FieldDual sqrt() {
    return of(dual.sqrt());
  }

  @Override
  public FieldDual exp() {
    return of(dual.exp());
  }

  @Override
  public FieldDual expm1() {
    return of(dual.expm1());
  }

  @Override
  public FieldDual log() {
    return of(dual.log());
  }

  @Override
  public FieldDual log1p() {
    return of(dual.log1p());
  }

  @Override
  public FieldDual sin() {
    return of(dual.sin());
  }

  @Override
  public FieldDual cos() {
    return of(dual.cos());
  }

  @Override
  public FieldDual tan() {
    return of(dual.tan());
  }

  @Override
  public FieldDual asin() {
    return of(dual.asin());
  }

  @Override
  public FieldDual acos() {
    return of(dual.acos());
  }

  @Override
  public FieldDual atan() {
    return of(dual.atan());
  }

  @Override
  public FieldDual sinh() {
    return of(dual.sinh());
  }

  @Override
  public FieldDual cosh() {
    return of(dual.cosh());
  }

  @Override
  public FieldDual tanh() {
    return of(dual.tanh());
  }

  @Override
  public FieldDual asinh() {
    return of(dual.asinh());
  }

  @Override
  public FieldDual acosh() {
    return of(dual.acosh());
  }

  @Override
  public FieldDual atanh() {
    return of(dual.atanh());
  }

  @Override
  public FieldDual atan2(FieldDual x) {
    return of(dual.atan2(x.dual));
  }

  @Override
  public FieldDual hypot(FieldDual other) {
    return of(dual.hypot(other.dual));
  }

  @Override
  public FieldDual ceil() {
    return of(dual.constant(Math.ceil(getReal())));
  }

  @Override
  public FieldDual rint() {
    return of(dual.constant(Math.rint(getReal())));
  }

  @Override
  public FieldDual signum() {
    return of(dual.constant(Math.signum(getReal())));
  }

  @Override
  public long round() {
    return Math.round(getReal());
  }

  @Override
  public FieldDual remainder(double divisor) {
    return remainder(of(dual.constant(divisor)));
  }

  @Override
  public FieldDual remainder(FieldDual divisor) {
    return subtract(divisor.multiply(Math.rint(getReal() / divisor.getReal())));
  }

  @Override
  public FieldDual copySign(FieldDual sign) {
    return copySign(sign.getReal());
  }

  @Override
  public FieldDual copySign(double sign) {
    return multiply(Math.copySign(1, sign) * Math.copySign(1, getReal()));
  }

  @Override
  public FieldDual scalb(int exponent) {
    return multiply(Math.scalb(1.0, exponent));
  }

  @Override
  public FieldDual cbrt() {
    return rootN(3);
  }

  @Override
  public FieldDual rootN(int n) {
    return getReal() < 0 && n % 2 != 0 ? negate().rootN(n).negate() : pow(1.0 / n);
  }

  @Override
  public FieldDual linearCombination(FieldDual[] a, FieldDual[] b) {
    if (a.length != b.length) {
      throw new DimensionMismatchException(a.length, b.length);
    }
    FieldDual sum = getField().getZero();
    for (int i = 0; i < a.length; i++) {
      sum = sum.add(b[i].multiply(a[i]));
    }
    return sum;
  }

  @Override
  public FieldDual linearCombination(FieldDual a1, FieldDual b1, FieldDual a2, FieldDual b2) {
    return b1.multiply(a1).add(b2.multiply(a2));
  }

  @Override
  public FieldDual linearCombination(
      FieldDual a1, FieldDual b1, FieldDual a2, FieldDual b2, FieldDual a3, FieldDual b3) {
    return linearCombination(a1, b1, a2, b2).add(b3.multiply(a3));
  }

  @Override
  public FieldDual linearCombination(
      FieldDual a1,
      FieldDual b1,
      FieldDual a2,
      FieldDual b2,
      FieldDual a3,
      FieldDual b3,
      FieldDual a4,
      FieldDual b4) {
    return linearCombination(a1, b1, a2, b2, a3, b3).add(b4.multiply(a4));
  }

  @Override
  public FieldDual linearCombination(double[] a, FieldDual[] b) {
    if (a.length != b.length) {
      throw new DimensionMismatchException(a.length, b.length);
    }
    FieldDual sum = getField().getZero();
    for (int i = 0; i < a.length; i++) {
      sum = sum.add(b[i].multiply(a[i]));
    }
    return sum;
  }

  @Override
  public FieldDual linearCombination(double a1, FieldDual b1, double a2, FieldDual b2) {
    return b1.multiply(a1).add(b2.multiply(a2));
  }

  @Override
  public FieldDual linearCombination(
      double a1, FieldDual b1, double a2, FieldDual b2, double a3, FieldDual b3) {
    return linearCombination(a1, b1, a2, b2).add(b3.multiply(a3));
  }

  @Override
  public FieldDual linearCombination(
      double a1,
      FieldDual b1,
      double a2,
      FieldDual b2,
      double a3,
      FieldDual b3,
      double a4,
      FieldDual b4) {
    return linearCombination(a1, b1, a2, b2, a3, b3).add(b4.multiply(a4));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FieldDual number && getReal() == number.getReal();
  }

  @Override
  public int hashCode() {
    return Double.hashCode(getReal() + 0.0);
  }

  @Override
  public String toString() {
    return dual.toString();
  }
}

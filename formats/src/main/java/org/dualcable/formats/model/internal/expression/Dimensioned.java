package org.dualcable.formats.model.internal.expression;

import java.math.BigDecimal;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import org.dualcable.mechanisms.Unit;
import org.dualcable.mechanisms.internal.Measure;
import org.dualcable.solver.Quantity;

/**
 * An expression's value with what is known of its unit. Bare numbers and names without a unit stand
 * for whatever unit fits, so only what was stated is checked. Faults are {@link
 * IllegalArgumentException}s.
 */
public record Dimensioned(Quantity value, Measure unit, Basis basis) {
  /** Far past the range of a double. */
  private static final int MOST_DECADES = 1000;

  /** How far the unit can be trusted, in the order in which they prevail in a product. */
  public enum Basis {
    /** Bare numbers alone. */
    NUMBER,
    /** Names without a stated unit. */
    BARE,
    /** Stated units, all of them NEURON's. */
    STATED,
    /** Both of the above: the unit may be incomplete, but the value is in NEURON's units. */
    MIXED,
    /** A stated unit of a dimension that NEURON has no unit for, so it must work out exactly. */
    EXACT;

    Basis with(Basis other) {
      Basis larger = compareTo(other) > 0 ? this : other;
      return larger == STATED && (this == BARE || other == BARE) ? MIXED : larger;
    }

    public boolean isStated() {
      return compareTo(STATED) >= 0;
    }

    boolean isFirm() {
      return this == STATED || this == EXACT;
    }
  }

  static Dimensioned number(double value) {
    return new Dimensioned(Quantity.of(value), Measure.ONE, Basis.NUMBER);
  }

  /** A number with a unit, converted to NEURON's unit where there is one. */
  static Dimensioned stated(double value, Measure unit) {
    Dimensioned term = new Dimensioned(Quantity.of(value), unit, Basis.EXACT);
    return unit.standard().map(to -> new Dimensioned(term.in(to), to, Basis.STATED)).orElse(term);
  }

  /** The same from a number's own digits, so that a fitted value is read back to the last bit. */
  static Dimensioned stated(BigDecimal digits, Measure unit) {
    return unit.standard()
        .filter(to -> Math.abs(unit.decade() - to.decade()) < MOST_DECADES)
        .map(to -> stated(digits.scaleByPowerOfTen(unit.decade() - to.decade()).doubleValue(), to))
        .orElseGet(() -> stated(digits.doubleValue(), unit));
  }

  /** Another value in the same unit. */
  public Dimensioned with(Quantity other) {
    return new Dimensioned(other, unit, basis);
  }

  /** This times another to the power 1 or -1. */
  Dimensioned times(Dimensioned other, int power) {
    return new Dimensioned(
        power > 0 ? value.mul(other.value) : value.div(other.value),
        unit.times(other.unit, power),
        basis.with(other.basis));
  }

  /** A sum, or another operation on two values of one unit. */
  Dimensioned combine(Dimensioned other, BinaryOperator<Quantity> operation) {
    if (unit.hasDimensionOf(other.unit)) {
      return new Dimensioned(operation.apply(value, other.in(unit)), unit, basis.with(other.basis));
    }
    if (basis.isFirm() && other.basis.isFirm()) {
      throw new IllegalArgumentException("it adds or compares values of different dimensions");
    }
    Dimensioned left = standardised();
    Dimensioned right = other.standardised();
    Quantity result = operation.apply(left.value, right.value);
    if (!basis.isStated() && !other.basis.isStated()) {
      return new Dimensioned(result, Measure.ONE, Basis.BARE);
    }
    return (basis.isFirm() || !other.basis.isStated() ? left : right).with(result);
  }

  Dimensioned pow(Dimensioned exponent) {
    Quantity power = exponent.pure();
    double fixed = power.isNumber() ? power.value(name -> 0) : Double.NaN;
    if (fixed == Math.rint(fixed) && Math.abs(fixed) <= 16) {
      return new Dimensioned(value.pow((int) fixed), Measure.ONE.times(unit, (int) fixed), basis);
    }
    return fixed == 0.5 ? sqrt() : map(base -> base.pow(power));
  }

  Dimensioned sqrt() {
    return unit.root()
        .map(root -> new Dimensioned(value.sqrt(), root, basis))
        .orElseGet(() -> map(Quantity::sqrt));
  }

  /** A function of a pure number. */
  Dimensioned map(UnaryOperator<Quantity> function) {
    return new Dimensioned(function.apply(pure()), Measure.ONE, Basis.NUMBER);
  }

  private Quantity pure() {
    if (unit.hasDimensionOf(Measure.ONE)) {
      return in(Measure.ONE);
    }
    if (basis.isFirm()) {
      throw new IllegalArgumentException("a function or power needs a number without a unit");
    }
    return value;
  }

  /** The value where a unit is wanted; a symbol that is not understood takes only bare values. */
  Quantity as(Unit wanted) {
    if (!basis.isStated()) {
      return value;
    }
    Optional<Measure> target = Measure.parse(wanted.symbol());
    if (target.isEmpty()) {
      throw new IllegalArgumentException(
          "its unit, " + wanted.symbol() + ", cannot be converted to; give a bare number");
    }
    return as(target.get(), wanted.equals(Unit.NONE) ? "a number without a unit" : wanted.symbol());
  }

  Quantity as(Measure target, String symbol) {
    if (!basis.isStated()) {
      return value;
    }
    if (unit.hasDimensionOf(target)) {
      return in(target);
    }
    if (basis.isFirm()) {
      throw new IllegalArgumentException(
          "its unit has the wrong dimension, and cannot be converted to " + symbol);
    }
    return new Dimensioned(value, target.standard().orElse(target), basis).in(target);
  }

  Dimensioned standardised() {
    Measure standard = basis.isFirm() ? unit.standard().orElse(unit) : unit;
    return new Dimensioned(in(standard), standard, basis);
  }

  /** Numbers are shifted as decimals, so that 120 mS/cm2 is the very same double as 0.12. */
  private Quantity in(Measure target) {
    int decades = unit.decade() - target.decade();
    if (decades == 0) {
      return value;
    }
    double number = value.isNumber() ? value.value(name -> 0) : Double.NaN;
    return Double.isFinite(number) && Math.abs(decades) < MOST_DECADES
        ? Quantity.of(BigDecimal.valueOf(number).scaleByPowerOfTen(decades).doubleValue())
        : value.mul(Math.pow(10, decades));
  }
}

package org.dualcable.ad;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Operand;

/**
 * An immutable value with its partial derivatives by a set of variables. The value is always what
 * {@link Plain} would give.
 *
 * <p>Numbers that come from different calls of {@link #variables} cannot be combined, since their
 * partials mean different things.
 */
@SuppressWarnings("InvalidBlockTag") // Error Prone does not know that a method may be @hidden.
public final class Dual extends Operand<Dual> {
  /** Its identity marks a set of variables. */
  private record VariableSet(int width) {}

  private static final double[] NO_ARRAY = {};

  /** With an end of 0, this is a constant's range, which widens no other. */
  private static final int NOWHERE = 1 << 30;

  private final double value;
  private final VariableSet set;

  // Most of a long computation depends on few variables. Only the partials by those from first to
  // before end are held: up to two in fields, and more in the array.
  final int first;
  final int end;
  final double byFirst;
  final double bySecond;
  final double[] many;

  private Dual(
      double value,
      VariableSet set,
      int first,
      int end,
      double byFirst,
      double bySecond,
      double[] many) {
    this.value = value;
    this.set = set;
    this.first = first;
    this.end = end;
    this.byFirst = byFirst;
    this.bySecond = bySecond;
    this.many = many;
  }

  /** A new set of independent variables with the given values. */
  public static List<Dual> variables(double... values) {
    VariableSet set = new VariableSet(values.length);
    Dual[] variables = new Dual[values.length];
    for (int i = 0; i < values.length; i++) {
      variables[i] = new Dual(values[i], set, i, i + 1, 1, 0, NO_ARRAY);
    }
    return List.of(variables);
  }

  /** Zero in a new set of {@code width} variables; {@link #with} makes other numbers of the set. */
  public static Dual zero(int width) {
    if (width < 0) {
      throw new IllegalArgumentException("a set cannot have " + width + " variables");
    }
    return new Dual(0, new VariableSet(width), NOWHERE, 0, 0, 0, NO_ARRAY);
  }

  /** A number over the same variables as this one, with the given value and partials. */
  public Dual with(double newValue, double... newPartials) {
    if (newPartials.length != set.width) {
      throw new IllegalArgumentException(
          "expected " + set.width + " partials, but got " + newPartials.length);
    }
    return set.width == 0 ? constant(newValue) : holding(newValue, 0, newPartials.clone());
  }

  /** The value. */
  public double value() {
    return value;
  }

  /** The derivative by one variable. */
  public double partial(int variable) {
    if (Objects.checkIndex(variable, set.width) < first || variable >= end) {
      return 0;
    }
    return many.length > 0 ? many[variable - first] : inField(variable);
  }

  /** The derivatives by all variables. */
  public double[] partials() {
    double[] all = new double[set.width];
    for (int variable = first; variable < end; variable++) {
      all[variable] = partial(variable);
    }
    return all;
  }

  @Override
  public Dual constant(double constant) {
    return new Dual(constant, set, NOWHERE, 0, 0, 0, NO_ARRAY);
  }

  @Override
  public Dual select(Dual ifPositive, Dual otherwise) {
    requireSameVariables(ifPositive);
    requireSameVariables(otherwise);
    return value > 0 ? ifPositive : otherwise;
  }

  @Override
  public Dual add(double other) {
    return withValue(value + other);
  }

  @Override
  public Dual sub(double other) {
    return withValue(value - other);
  }

  @Override
  public Dual subFrom(double minuend) {
    return chained(minuend - value, -1);
  }

  @Override
  public Dual mul(double other) {
    return chained(value * other, other);
  }

  @Override
  public Dual div(double other) {
    return chained(value / other, 1 / other);
  }

  @Override
  public Dual erf() {
    return chained(Plain.of(value).erf().value(), Composed.ERF_SLOPE * Math.exp(-value * value));
  }

  @Override
  public Dual call(CustomFunction function, List<Dual> arguments) {
    arguments.forEach(this::requireSameVariables);
    List<Plain> x = arguments.stream().map(argument -> Plain.of(argument.value)).toList();
    Plain result = function.apply(x);
    List<Plain> slopes = Op.partials(function, x, result);
    Dual sum = constant(result.value());
    for (int i = 0; i < x.size(); i++) {
      sum = sum.chained(sum.value, 1, arguments.get(i), slopes.get(i).value());
    }
    return sum;
  }

  /**
   * @hidden
   */
  @Override
  protected Dual apply(Op op) {
    double result = op.of(value, 0);
    return end == 0 ? constant(result) : chained(result, Plain.slope(op, 0, value, 0, result));
  }

  /**
   * @hidden
   */
  @Override
  protected Dual apply(Op op, Dual other) {
    // Most of any program is these three, whose values and slopes are not worth a call.
    if (op == Op.MUL) {
      return chained(value * other.value, other.value, other, value);
    }
    if (op == Op.ADD || op == Op.SUB) {
      double sign = op == Op.ADD ? 1 : -1;
      return chained(value + sign * other.value, 1, other, sign);
    }
    double result = op.of(value, other.value);
    double slope = end == 0 ? 0 : Plain.slope(op, 0, value, other.value, result);
    double otherSlope = other.end == 0 ? 0 : Plain.slope(op, 1, value, other.value, result);
    return chained(result, slope, other, otherSlope);
  }

  private Dual withValue(double result) {
    return new Dual(result, set, first, end, byFirst, bySecond, many);
  }

  /** A number with the partials by the variables from {@code from} on. The array is kept. */
  private Dual holding(double result, int from, double[] held) {
    int to = from + held.length;
    return held.length > 2
        ? new Dual(result, set, from, to, 0, 0, held)
        : new Dual(result, set, from, to, held[0], held.length > 1 ? held[1] : 0, NO_ARRAY);
  }

  /** A function of this number, from its value and slope. */
  private Dual chained(double result, double slope) {
    return many.length == 0 && Double.isFinite(slope)
        ? new Dual(result, set, first, end, slope * byFirst, slope * bySecond, NO_ARRAY)
        : chainedInArray(result, slope);
  }

  /** A function of this number and another, from its value and its slope by each. */
  private Dual chained(double result, double slope, Dual other, double otherSlope) {
    requireSameVariables(other);
    int from = Math.min(first, other.first);
    int to = Math.max(end, other.end);
    if (to - from > 2 || !Double.isFinite(slope + otherSlope)) {
      return chainedInArray(result, slope, other, otherSlope);
    }
    double lower = slope * inField(from) + otherSlope * other.inField(from);
    double upper = slope * inField(from + 1) + otherSlope * other.inField(from + 1);
    return new Dual(result, set, from, to, lower, upper, NO_ARRAY);
  }

  private Dual chainedInArray(double result, double slope) {
    return slope == 1 || end == 0
        ? withValue(result)
        : holding(result, first, PartialArrays.scaled(this, slope));
  }

  private Dual chainedInArray(double result, double slope, Dual other, double otherSlope) {
    if (end == 0 || other.end == 0) {
      return end == 0 ? other.chained(result, otherSlope) : chained(result, slope);
    }
    int from = Math.min(first, other.first);
    int to = Math.max(end, other.end);
    return holding(result, from, PartialArrays.combined(this, slope, other, otherSlope, from, to));
  }

  private double inField(int variable) {
    return variable == first ? byFirst : variable == first + 1 ? bySecond : 0;
  }

  @SuppressWarnings("ReferenceEquality") // Two sets of one width must not mix.
  private void requireSameVariables(Dual other) {
    if (other.set != set) {
      throw new IllegalArgumentException(
          "these dual numbers, of widths %d and %d, belong to different sets of variables"
              .formatted(set.width, other.set.width));
    }
  }

  @Override
  public String toString() {
    return value + " " + Arrays.toString(partials());
  }
}

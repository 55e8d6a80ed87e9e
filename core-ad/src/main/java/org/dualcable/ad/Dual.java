package org.dualcable.ad;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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
  private final double value;
  private final double[] partials;

  /** The partials of a constant. Its identity also marks the set of variables. */
  private final double[] zeros;

  private Dual(double value, double[] partials, double[] zeros) {
    this.value = value;
    this.partials = partials;
    this.zeros = zeros;
  }

  /** A new set of independent variables with the given values. */
  public static List<Dual> variables(double... values) {
    Dual zero = zero(values.length);
    List<Dual> variables = new ArrayList<>();
    for (int i = 0; i < values.length; i++) {
      double[] unit = new double[values.length];
      unit[i] = 1;
      variables.add(new Dual(values[i], unit, zero.zeros));
    }
    return List.copyOf(variables);
  }

  /** Zero in a new set of {@code width} variables; {@link #with} makes other numbers of the set. */
  public static Dual zero(int width) {
    double[] zeros = new double[width];
    return new Dual(0, zeros, zeros);
  }

  /** A number over the same variables as this one, with the given value and partials. */
  public Dual with(double newValue, double... newPartials) {
    if (newPartials.length != zeros.length) {
      throw new IllegalArgumentException(
          "expected " + zeros.length + " partials, but got " + newPartials.length);
    }
    return new Dual(newValue, newPartials.clone(), zeros);
  }

  /** The value. */
  public double value() {
    return value;
  }

  /** The derivative by one variable. */
  public double partial(int variable) {
    return partials[variable];
  }

  /** The derivatives by all variables. */
  public double[] partials() {
    return partials.clone();
  }

  @Override
  public Dual constant(double constant) {
    return new Dual(constant, zeros, zeros);
  }

  @Override
  public Dual select(Dual ifPositive, Dual otherwise) {
    requireSameVariables(ifPositive);
    requireSameVariables(otherwise);
    return value > 0 ? ifPositive : otherwise;
  }

  /**
   * @hidden
   */
  @Override
  protected Dual apply(Op op) {
    double result = op.of(value, 0);
    return new Dual(result, partials == zeros ? zeros : scaled(slope(op, 0, 0, result)), zeros);
  }

  /**
   * @hidden
   */
  @Override
  protected Dual apply(Op op, Dual other) {
    requireSameVariables(other);
    double result = op.of(value, other.value);
    if (other.partials == zeros) {
      return new Dual(
          result, partials == zeros ? zeros : scaled(slope(op, 0, other.value, result)), zeros);
    }
    double bySecond = slope(op, 1, other.value, result);
    if (partials == zeros) {
      return new Dual(result, other.scaled(bySecond), zeros);
    }
    double byFirst = slope(op, 0, other.value, result);
    double[] sum = new double[partials.length];
    if (Double.isFinite(byFirst) && Double.isFinite(bySecond)) {
      for (int i = 0; i < sum.length; i++) {
        sum[i] = byFirst * partials[i] + bySecond * other.partials[i];
      }
    } else {
      for (int i = 0; i < sum.length; i++) {
        sum[i] = Op.chain(byFirst, partials[i]) + Op.chain(bySecond, other.partials[i]);
      }
    }
    return new Dual(result, sum, zeros);
  }

  private double slope(Op op, int argument, double other, double result) {
    return op.slope(argument, Plain.of(value), Plain.of(other), Plain.of(result)).value();
  }

  private double[] scaled(double factor) {
    if (factor == 1) {
      return partials;
    }
    double[] scaled = new double[partials.length];
    boolean finite = Double.isFinite(factor);
    for (int i = 0; i < scaled.length; i++) {
      scaled[i] = finite ? factor * partials[i] : Op.chain(factor, partials[i]);
    }
    return scaled;
  }

  private void requireSameVariables(Dual other) {
    if (other.zeros != zeros) {
      throw new IllegalArgumentException(
          "these dual numbers, of widths %d and %d, belong to different sets of variables"
              .formatted(zeros.length, other.zeros.length));
    }
  }

  @Override
  public String toString() {
    return value + " " + Arrays.toString(partials);
  }
}

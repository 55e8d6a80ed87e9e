package org.dualcable.ad;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.analysis.differentiation.DSCompiler;
import org.apache.commons.math3.analysis.differentiation.DerivativeStructure;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Operand;

/**
 * A value with its derivatives to any order: commons-math3's {@link DerivativeStructure} as a
 * {@link Real}. It shares no derivative rule with {@link Dual} or the compiler, so it checks them.
 */
@SuppressWarnings("InvalidBlockTag") // Error Prone does not know that a method may be @hidden.
public final class Taylor extends Operand<Taylor> {
  /** B(2k) / (2k)!, the even coefficients of x / (exp(x) - 1), highest first. */
  private static final double[] BERNOULLI = {
    -3617.0 / 10670622842880000.0,
    1.0 / 74724249600.0,
    -691.0 / 1307674368000.0,
    1.0 / 47900160,
    -1.0 / 1209600,
    1.0 / 30240,
    -1.0 / 720,
    1.0 / 12,
    1
  };

  private final DerivativeStructure number;

  /** Marks the set of variables: two sets of one size must not mix. */
  private final Object variables;

  private Taylor(DerivativeStructure number, Object variables) {
    this.number = number;
    this.variables = variables;
  }

  /** A new set of independent variables, carrying derivatives up to the given order. */
  public static List<Taylor> variables(int order, double... values) {
    Taylor zero = zero(order, values.length);
    List<Taylor> variables = new ArrayList<>();
    for (int i = 0; i < values.length; i++) {
      variables.add(zero.with(new DerivativeStructure(values.length, order, i, values[i])));
    }
    return List.copyOf(variables);
  }

  /** Zero in a new set of {@code width} variables; {@link #with} makes other numbers of the set. */
  public static Taylor zero(int order, int width) {
    return new Taylor(new DerivativeStructure(width, order, 0.0), new Object());
  }

  /** The given structure as a number over the same variables as this one. */
  public Taylor with(DerivativeStructure structure) {
    return new Taylor(structure, variables);
  }

  /** The value. */
  public double value() {
    return number.getValue();
  }

  /** The derivative by each listed variable in turn: {@code partial(0, 0)} is d²/dx₀². */
  public double partial(int... byVariables) {
    int[] orders = new int[number.getFreeParameters()];
    for (int variable : byVariables) {
      orders[variable]++;
    }
    return number.getPartialDerivative(orders);
  }

  /** The underlying structure. */
  public DerivativeStructure structure() {
    return number;
  }

  @Override
  public Taylor constant(double value) {
    return with(number.createConstant(value));
  }

  @Override
  public Taylor add(double other) {
    return with(number.add(other));
  }

  @Override
  public Taylor mul(double other) {
    return with(number.multiply(other));
  }

  @Override
  public Taylor div(double other) {
    return with(number.divide(other));
  }

  @Override
  public Taylor select(Taylor ifPositive, Taylor otherwise) {
    requireSameVariables(ifPositive);
    requireSameVariables(otherwise);
    return value() > 0 ? ifPositive : otherwise;
  }

  @Override
  public Taylor call(CustomFunction function, List<Taylor> arguments) {
    arguments.forEach(this::requireSameVariables);
    return with(TaylorComposition.of(function, arguments));
  }

  /**
   * @hidden
   */
  @Override
  protected Taylor apply(Op op) {
    DerivativeStructure x = number;
    return with(
        switch (op) {
          case NEG -> x.negate();
          case ABS -> value() == 0 ? x.createConstant(0) : x.abs();
          case SQRT -> mended(op, x.sqrt(), x);
          case EXP -> x.exp();
          case EXPM1 -> x.expm1();
          case LOG -> mended(op, x.log(), x);
          case SIN -> x.sin();
          case COS -> x.cos();
          case TANH -> x.tanh();
          case FLOOR -> x.floor();
          case EXPRELR -> exprelr(x);
          case SIGMOID -> sigmoid(x);
          default -> throw new IllegalStateException(op + " takes two arguments");
        });
  }

  /**
   * @hidden
   */
  @Override
  protected Taylor apply(Op op, Taylor other) {
    requireSameVariables(other);
    DerivativeStructure y = other.number;
    return with(
        switch (op) {
          case ADD -> number.add(y);
          case SUB -> number.subtract(y);
          case MUL -> number.multiply(y);
          case DIV -> mended(op, number.divide(y), y);
          case POW -> mended(op, power(number, y), y);
          case ATAN2 -> mended(op, DerivativeStructure.atan2(number, y), y);
          default -> throw new IllegalStateException(op + " takes one argument");
        });
  }

  private static DerivativeStructure exprelr(DerivativeStructure x) {
    if (Math.abs(x.getValue()) < 0.5) {
      DerivativeStructure square = x.multiply(x);
      DerivativeStructure even = x.createConstant(0);
      for (double coefficient : BERNOULLI) {
        even = even.multiply(square).add(coefficient);
      }
      return even.subtract(x.multiply(0.5));
    }
    DerivativeStructure minus = x.negate();
    return x.getValue() < 0
        ? x.divide(x.expm1())
        : minus.multiply(minus.exp()).divide(minus.expm1());
  }

  private static DerivativeStructure sigmoid(DerivativeStructure x) {
    if (x.getValue() >= 0) {
      return x.negate().exp().add(1).reciprocal();
    }
    DerivativeStructure small = x.exp();
    return small.divide(small.add(1));
  }

  /** The library goes through log(base), which fails at and below 0. */
  private static DerivativeStructure power(DerivativeStructure base, DerivativeStructure exponent) {
    if (base.getValue() > 0) {
      return base.pow(exponent);
    }
    double[] byBase = new double[base.getOrder() + 1];
    double falling = 1;
    for (int k = 0; k < byBase.length; k++) {
      byBase[k] = Op.chain(falling, Math.pow(base.getValue(), exponent.getValue() - k));
      falling *= exponent.getValue() - k;
    }
    double[] all = base.compose(byBase).getAllDerivatives();
    boolean flatInExponent = base.getValue() == 0 && exponent.getValue() > 0;
    for (int i = 1; i < all.length; i++) {
      if (!flatInExponent && !ignoresSomeVariable(i, exponent, exponent)) {
        all[i] = Double.NaN;
      } else if (ignoresSomeVariable(i, base, base)) {
        all[i] = 0;
      }
    }
    return new DerivativeStructure(base.getFreeParameters(), base.getOrder(), all);
  }

  /** Restores the plain double's value, and the zeros that an infinite slope turned into NaN. */
  private DerivativeStructure mended(Op op, DerivativeStructure result, DerivativeStructure other) {
    double[] all = result.getAllDerivatives();
    all[0] = op.of(value(), other.getValue());
    for (int i = 1; i < all.length; i++) {
      if (!Double.isFinite(all[i]) && ignoresSomeVariable(i, number, other)) {
        all[i] = 0;
      }
    }
    return new DerivativeStructure(result.getFreeParameters(), result.getOrder(), all);
  }

  /** Whether derivative {@code index} is by a variable on which neither argument depends. */
  static boolean ignoresSomeVariable(int index, DerivativeStructure a, DerivativeStructure b) {
    DSCompiler layout = DSCompiler.getCompiler(a.getFreeParameters(), a.getOrder());
    int[] orders = layout.getPartialDerivativeOrders(index);
    double[] first = a.getAllDerivatives();
    double[] second = b.getAllDerivatives();
    for (int variable = 0; variable < orders.length; variable++) {
      boolean ignored = orders[variable] > 0;
      for (int i = 1; ignored && i < first.length; i++) {
        ignored =
            layout.getPartialDerivativeOrders(i)[variable] == 0
                || (first[i] == 0 && second[i] == 0);
      }
      if (ignored) {
        return true;
      }
    }
    return false;
  }

  private void requireSameVariables(Taylor other) {
    if (other.variables != variables) {
      throw new IllegalArgumentException("these numbers belong to different sets of variables");
    }
  }

  @Override
  public String toString() {
    return Arrays.toString(number.getAllDerivatives());
  }
}

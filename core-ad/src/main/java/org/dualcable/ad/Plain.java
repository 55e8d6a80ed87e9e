package org.dualcable.ad;

import java.util.Arrays;
import java.util.List;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Operand;

/** A double with no derivatives. */
@SuppressWarnings("InvalidBlockTag") // Error Prone does not know that a method may be @hidden.
public final class Plain extends Operand<Plain> {
  private final double value;

  private Plain(double value) {
    this.value = value;
  }

  /** Wraps a double. */
  public static Plain of(double value) {
    return new Plain(value);
  }

  /** Wraps each double. */
  public static List<Plain> listOf(double... values) {
    return Arrays.stream(values).mapToObj(Plain::new).toList();
  }

  /**
   * {@link Op#slope} in doubles. The common slopes are too short to be worth wrapping their
   * numbers.
   */
  static double slope(Op op, int argument, double a, double b, double result) {
    return switch (op) {
      case DIV -> argument == 0 ? 1 / b : -(result * (1 / b));
      case NEG -> -1;
      case SQRT -> 0.5 / result;
      case EXP -> result;
      case LOG -> 1 / a;
      case SIN -> Math.cos(a);
      case COS -> -Math.sin(a);
      default -> op.slope(argument, of(a), of(b), of(result)).value();
    };
  }

  /** The double. */
  public double value() {
    return value;
  }

  @Override
  public Plain constant(double constant) {
    return new Plain(constant);
  }

  @Override
  public Plain select(Plain ifPositive, Plain otherwise) {
    return value > 0 ? ifPositive : otherwise;
  }

  @Override
  public Plain call(CustomFunction function, List<Plain> arguments) {
    return new Plain(function.value(arguments.stream().mapToDouble(Plain::value).toArray()));
  }

  /**
   * @hidden
   */
  @Override
  protected Plain apply(Op op) {
    return new Plain(op.of(value, 0));
  }

  /**
   * @hidden
   */
  @Override
  protected Plain apply(Op op, Plain other) {
    return new Plain(op.of(value, other.value));
  }

  @Override
  public String toString() {
    return Double.toString(value);
  }
}

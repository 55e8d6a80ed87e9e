package org.dualcable.ad.internal;

import java.util.List;
import java.util.Objects;
import org.dualcable.ad.CustomFunction;
import org.jspecify.annotations.Nullable;

/**
 * A recorded expression: an immutable graph of operations on constants and variables. Constants
 * fold and identities vanish as it is built. Nodes are compared by identity; {@link Interner} makes
 * equal ones identical.
 */
public final class Expr extends Operand<Expr> {
  public static final Expr ZERO = of(0);
  public static final Expr ONE = of(1);

  private final Op op;
  private final List<Expr> arguments;
  private final double value;
  private final @Nullable Object key;

  private Expr(Op op, List<Expr> arguments, double value, @Nullable Object key) {
    this.op = op;
    this.arguments = arguments;
    this.value = value;
    this.key = key;
  }

  /** A constant. */
  public static Expr of(double value) {
    return new Expr(Op.CONSTANT, List.of(), value, null);
  }

  /** An operation, simplified where that changes no finite result. */
  public static Expr of(Op op, Expr... arguments) {
    Expr simpler = simplified(op, arguments);
    return simpler != null ? simpler : new Expr(op, List.of(arguments), 0, null);
  }

  /** A variable. Two variables with equal keys are the same. */
  public static Expr variable(Object key) {
    return new Expr(Op.VARIABLE, List.of(), 0, key);
  }

  public Op op() {
    return op;
  }

  public List<Expr> arguments() {
    return arguments;
  }

  public Expr argument(int index) {
    return arguments.get(index);
  }

  /** A constant's value. */
  public double value() {
    return value;
  }

  /** A variable's key. */
  public Object key() {
    return Objects.requireNonNull(key);
  }

  /** The function of a {@link Op#CALL}. */
  public CustomFunction function() {
    return (CustomFunction) key();
  }

  public boolean isConstant() {
    return op == Op.CONSTANT;
  }

  /** Whether this is the given constant. */
  public boolean is(double constant) {
    return op == Op.CONSTANT && value == constant;
  }

  /** The same operation on other arguments. */
  public Expr withArguments(List<Expr> others) {
    if (others.equals(arguments)) {
      return this;
    }
    return op == Op.CALL ? call(function(), others) : of(op, others.toArray(new Expr[0]));
  }

  @Override
  public Expr call(CustomFunction function, List<Expr> x) {
    return x.stream().allMatch(Expr::isConstant)
        ? of(function.value(x.stream().mapToDouble(Expr::value).toArray()))
        : new Expr(Op.CALL, List.copyOf(x), 0, function);
  }

  @Override
  public Expr constant(double constant) {
    return of(constant);
  }

  @Override
  public Expr subFrom(double minuend) {
    return of(minuend).sub(this);
  }

  @Override
  public Expr select(Expr ifPositive, Expr otherwise) {
    return of(Op.SELECT, this, ifPositive, otherwise);
  }

  @Override
  protected Expr apply(Op operation) {
    return of(operation, this);
  }

  @Override
  protected Expr apply(Op operation, Expr other) {
    return of(operation, this, other);
  }

  private static @Nullable Expr simplified(Op op, Expr[] arguments) {
    Expr a = arguments[0];
    Expr b = arguments[Math.min(1, arguments.length - 1)];
    if (op == Op.SELECT) {
      Expr c = arguments[2];
      if (a.isConstant()) {
        return a.value > 0 ? b : c;
      }
      return b == c || (b.isConstant() && c.is(b.value)) ? b : null;
    }
    if (op.compareTo(Op.CHAIN) > 0) {
      return null;
    }
    if (a.isConstant() && b.isConstant()) {
      return of(op.of(a.value, b.value));
    }
    return switch (op) {
      case ADD -> sum(a, b);
      case SUB -> b.is(0) ? a : a.is(0) ? b.neg() : b.op == Op.NEG ? a.add(b.argument(0)) : null;
      case MUL -> a.isConstant() ? scaled(b, a.value) : b.isConstant() ? scaled(a, b.value) : null;
      case CHAIN -> isFiniteConstant(a) || isFiniteConstant(b) ? a.mul(b) : null;
      case DIV -> a.is(0) ? ZERO : isPowerOfTwo(b) ? a.mul(1 / b.value) : null;
      case NEG -> a.op == Op.NEG ? a.argument(0) : null;
      case POW -> b.isConstant() && Math.abs(b.value) <= 16 ? wholePower(a, b.value) : null;
      default -> null;
    };
  }

  private static @Nullable Expr sum(Expr a, Expr b) {
    if (a.is(0) || b.is(0)) {
      return a.is(0) ? b : a;
    }
    return b.op == Op.NEG ? a.sub(b.argument(0)) : a.op == Op.NEG ? b.sub(a.argument(0)) : null;
  }

  private static @Nullable Expr scaled(Expr x, double factor) {
    if (factor == 0 || Math.abs(factor) == 1) {
      return factor == 0 ? ZERO : factor == 1 ? x : x.neg();
    }
    return x.op == Op.NEG ? x.argument(0).mul(-factor) : null;
  }

  private static @Nullable Expr wholePower(Expr base, double exponent) {
    return exponent == Math.rint(exponent) ? base.pow((int) exponent) : null;
  }

  private static boolean isFiniteConstant(Expr x) {
    return x.isConstant() && Double.isFinite(x.value);
  }

  private static boolean isPowerOfTwo(Expr x) {
    return isFiniteConstant(x) && Math.abs(x.value) == Math.scalb(1.0, Math.getExponent(x.value));
  }
}

package org.dualcable.ad.internal;

import java.util.List;
import org.dualcable.ad.CustomFunction;
import org.dualcable.ad.Real;
import org.jspecify.annotations.Nullable;

/**
 * A number of any type with one derivative of the same type. The solver takes conductances and
 * Jacobians with it, and these then carry sensitivities of their own.
 */
public final class Slope<T extends Real<T>> extends Operand<Slope<T>> {
  private final T value;

  /** Null where the number cannot depend on the variable, whatever the values are. */
  private final @Nullable T slope;

  private Slope(T value, @Nullable T slope) {
    this.value = value;
    this.slope = slope;
  }

  /** The variable. */
  public static <T extends Real<T>> Slope<T> variable(T value) {
    return new Slope<>(value, value.constant(1));
  }

  /** A number that does not depend on the variable. */
  public static <T extends Real<T>> Slope<T> fixed(T value) {
    return new Slope<>(value, null);
  }

  /** The number itself. */
  public T value() {
    return value;
  }

  /** Whether the number was computed from the variable. */
  public boolean varies() {
    return slope != null;
  }

  /** The derivative by the variable. */
  public T slope() {
    return slope == null ? value.constant(0) : slope;
  }

  @Override
  public Slope<T> constant(double constant) {
    return fixed(value.constant(constant));
  }

  @Override
  public Slope<T> add(double other) {
    return new Slope<>(value.add(other), slope);
  }

  @Override
  public Slope<T> mul(double other) {
    return new Slope<>(value.mul(other), slope == null ? null : slope.mul(other));
  }

  @Override
  public Slope<T> div(double other) {
    return new Slope<>(value.div(other), slope == null ? null : slope.mul(1 / other));
  }

  @Override
  public Slope<T> select(Slope<T> ifPositive, Slope<T> otherwise) {
    boolean varies = ifPositive.varies() || otherwise.varies();
    return new Slope<>(
        value.select(ifPositive.value, otherwise.value),
        varies ? value.select(ifPositive.slope(), otherwise.slope()) : null);
  }

  @Override
  public Slope<T> call(CustomFunction function, List<Slope<T>> arguments) {
    List<T> x = arguments.stream().map(Slope::value).toList();
    T result = function.apply(x);
    if (arguments.stream().noneMatch(Slope::varies)) {
      return fixed(result);
    }
    List<T> partials = Op.partials(function, x, result);
    T sum = result.constant(0);
    for (int i = 0; i < x.size(); i++) {
      Slope<T> argument = arguments.get(i);
      sum = argument.varies() ? sum.add(finite(partials.get(i)).mul(argument.slope())) : sum;
    }
    return new Slope<>(result, sum);
  }

  @Override
  protected Slope<T> apply(Op op) {
    T result = op.of(List.of(value));
    return new Slope<>(result, term(op, 0, this, result, slope));
  }

  @Override
  protected Slope<T> apply(Op op, Slope<T> other) {
    T result = op.of(List.of(value, other.value));
    T first = term(op, 0, other, result, slope);
    T second = term(op, 1, other, result, other.slope);
    return new Slope<>(result, first == null ? second : second == null ? first : first.add(second));
  }

  private @Nullable T term(Op op, int argument, Slope<T> other, T result, @Nullable T inner) {
    if (inner == null || op == Op.ADD || (op == Op.SUB && argument == 0)) {
      return inner;
    }
    T outer = op.slope(argument, value, other.value, result);
    return (op.hasSingularSlope() ? finite(outer) : outer).mul(inner);
  }

  /** An infinite slope, as of sqrt(max(v, 0)) below 0, must not poison the matrix. */
  static <T extends Real<T>> T finite(T outer) {
    return outer.abs().subFrom(Double.MAX_VALUE).select(outer, outer.constant(0));
  }

  @Override
  public String toString() {
    return value.toString();
  }
}

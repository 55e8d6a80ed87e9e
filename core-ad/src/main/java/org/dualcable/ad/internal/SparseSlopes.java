package org.dualcable.ad.internal;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.dualcable.ad.CustomFunction;
import org.dualcable.ad.Real;

/**
 * A number of any type with its derivatives by some numbered unknowns. One pass through a system of
 * equations gives its Jacobian, whose pattern does not depend on the values.
 */
public final class SparseSlopes<T extends Real<T>> extends Operand<SparseSlopes<T>> {
  /** A quotient by 0 is the inverse of this, whose first ten powers are still finite. */
  private static final double NEAR_ZERO = 1e-30;

  /** A divisor past this has overflowed, or its slopes may have. */
  private static final double NEAR_OVERFLOW = 1e250;

  private final T value;
  private final SortedMap<Integer, T> slopes;

  private SparseSlopes(T value, SortedMap<Integer, T> slopes) {
    this.value = value;
    this.slopes = slopes;
  }

  /** The unknown with this number. */
  public static <T extends Real<T>> SparseSlopes<T> unknown(T value, int number) {
    return new SparseSlopes<>(value, new TreeMap<>(Map.of(number, value.constant(1))));
  }

  /** A number that depends on no unknown. */
  public static <T extends Real<T>> SparseSlopes<T> fixed(T value) {
    return new SparseSlopes<>(value, Collections.emptySortedMap());
  }

  public T value() {
    return value;
  }

  /** The derivatives by the unknowns that it was computed from. The caller must not change them. */
  public SortedMap<Integer, T> slopes() {
    return slopes;
  }

  @Override
  public SparseSlopes<T> constant(double constant) {
    return fixed(value.constant(constant));
  }

  @Override
  public SparseSlopes<T> select(SparseSlopes<T> ifPositive, SparseSlopes<T> otherwise) {
    T zero = value.constant(0);
    SortedMap<Integer, T> chosen = new TreeMap<>(ifPositive.slopes);
    chosen.putAll(otherwise.slopes);
    chosen.replaceAll(
        (by, unused) ->
            value.select(
                ifPositive.slopes.getOrDefault(by, zero), otherwise.slopes.getOrDefault(by, zero)));
    return new SparseSlopes<>(value.select(ifPositive.value, otherwise.value), chosen);
  }

  @Override
  protected SparseSlopes<T> apply(Op op) {
    T result = op.of(List.of(value));
    if (slopes.isEmpty() || op == Op.FLOOR) {
      return fixed(result);
    }
    SortedMap<Integer, T> sum = new TreeMap<>();
    addScaled(sum, op.slope(0, value, value, result), op.hasSingularSlope());
    return new SparseSlopes<>(result, sum);
  }

  @Override
  protected SparseSlopes<T> apply(Op op, SparseSlopes<T> other) {
    return op == Op.DIV && !other.slopes.isEmpty() ? inTheLimit(other) : applyPlainly(op, other);
  }

  /**
   * A quotient that leaves 1 / (1 + K / c) at c = 0, and 1 / (1 + exp(x)) at a huge x, their limits
   * and the limits of their slopes. 0 / 0 and ∞ / ∞ stay undefined.
   */
  private SparseSlopes<T> inTheLimit(SparseSlopes<T> divisor) {
    T size = divisor.value.abs();
    T nudge = size.select(value.constant(0), value.abs().mul(NEAR_ZERO));
    SparseSlopes<T> quotient = applyPlainly(Op.DIV, divisor.add(fixed(nudge)));
    return fixed(size.sub(value.abs().add(1).mul(NEAR_OVERFLOW))).select(constant(0), quotient);
  }

  private SparseSlopes<T> applyPlainly(Op op, SparseSlopes<T> other) {
    // The slopes of a quotient need the reciprocal anyway, and a division costs many products.
    T result =
        op == Op.DIV ? value.mul(other.value.divInto(1)) : op.of(List.of(value, other.value));
    if (other.slopes.isEmpty() && (slopes.isEmpty() || op == Op.ADD || op == Op.SUB)) {
      return new SparseSlopes<>(result, slopes);
    }
    SortedMap<Integer, T> sum = new TreeMap<>();
    if (!slopes.isEmpty()) {
      addScaled(sum, op.slope(0, value, other.value, result), op.hasSingularSlope());
    }
    if (!other.slopes.isEmpty()) {
      other.addScaled(sum, op.slope(1, value, other.value, result), op.hasSingularSlope());
    }
    return new SparseSlopes<>(result, sum);
  }

  @Override
  public SparseSlopes<T> call(CustomFunction function, List<SparseSlopes<T>> arguments) {
    List<T> x = arguments.stream().map(SparseSlopes::value).toList();
    T result = function.apply(x);
    List<T> partials = Op.partials(function, x, result);
    SortedMap<Integer, T> sum = new TreeMap<>();
    for (int i = 0; i < x.size(); i++) {
      arguments.get(i).addScaled(sum, partials.get(i), true);
    }
    return new SparseSlopes<>(result, sum);
  }

  private void addScaled(SortedMap<Integer, T> sum, T outer, boolean mayBeInfinite) {
    T factor = mayBeInfinite ? Slope.finite(outer) : outer;
    for (Map.Entry<Integer, T> inner : slopes.entrySet()) {
      sum.merge(inner.getKey(), factor.mul(inner.getValue()), T::add);
    }
  }

  @Override
  public String toString() {
    return value.toString();
  }
}

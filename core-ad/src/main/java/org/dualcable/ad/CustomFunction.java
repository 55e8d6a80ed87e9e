package org.dualcable.ad;

import java.util.List;

/**
 * A function whose value comes from ordinary code on doubles, with a derivative rule of its own:
 *
 * <pre>{@code
 * static final CustomFunction CBRT = new CustomFunction() {
 *   public double value(double... x) {
 *     return Math.cbrt(x[0]);
 *   }
 *
 *   public <T extends Real<T>> List<T> partials(List<T> x, T value) {
 *     return List.of(value.div(x.get(0).mul(3)));
 *   }
 * };
 * }</pre>
 *
 * <p>{@code CBRT.of(x)} then works on every number type of this library, to any order, and in
 * compiled code. {@link GradientCheck#verify} tests the rule against the value.
 */
public interface CustomFunction extends ScalarFunction {
  /**
   * The value. Any thread may call this, also for the side that a {@link Real#select} drops, so it
   * must have no effects, and give NaN outside its domain.
   */
  double value(double... x);

  /** The derivative by each argument. It may use the value, this function and any other. */
  <T extends Real<T>> List<T> partials(List<T> x, T value);

  /** The function of one argument. */
  default <T extends Real<T>> T of(T x) {
    return apply(List.of(x));
  }

  @Override
  default <T extends Real<T>> T apply(List<T> x) {
    if (x.isEmpty()) {
      throw new IllegalArgumentException("a custom function needs at least one argument");
    }
    return x.get(0).call(this, x);
  }
}

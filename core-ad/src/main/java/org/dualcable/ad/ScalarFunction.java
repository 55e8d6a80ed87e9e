package org.dualcable.ad;

import java.util.List;

/**
 * A function from several numbers to one, for any number type. Java has no generic lambdas: write a
 * generic method and pass a reference to it.
 */
public interface ScalarFunction {
  /** The function's value. */
  <T extends Real<T>> T apply(List<T> x);

  /** The same function, with its result in a list of one. */
  default VectorFunction asVector() {
    return new VectorFunction() {
      @Override
      public <T extends Real<T>> List<T> apply(List<T> x) {
        return List.of(ScalarFunction.this.apply(x));
      }
    };
  }
}

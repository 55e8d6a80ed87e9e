package org.dualcable.ad;

import java.util.List;

/**
 * A function from several numbers to several, for any number type. Java has no generic lambdas:
 * write a generic method and pass a reference to it.
 */
public interface VectorFunction {
  /** The function's values. */
  <T extends Real<T>> List<T> apply(List<T> x);
}

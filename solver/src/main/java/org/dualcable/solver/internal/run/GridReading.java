package org.dualcable.solver.internal.run;

import org.dualcable.solver.Reading;

/**
 * A reading with the solver's own point in view. That point is a pair of dual numbers: the time,
 * with {@link #timeSensitivity}, and the value, with {@code sensitivity + rate * timeSensitivity}.
 * It moves with a spike, so that a large shift of the spike never meets an interpolation error.
 */
public interface GridReading extends Reading {
  /** Writes its value, and then its sensitivities to so many parameters. */
  default void copyTo(double[] into, int at, int parameters) {
    into[at] = value();
    for (int parameter = 0; parameter < parameters; parameter++) {
      into[at + 1 + parameter] = sensitivity(parameter);
    }
  }

  /** The time derivative, per ms. It is known only on a grid that slides, and is otherwise 0. */
  default double rate() {
    return 0;
  }

  /** The derivative of the point's time by a parameter; 0 unless the grid slides. */
  default double timeSensitivity(int parameter) {
    return 0;
  }
}

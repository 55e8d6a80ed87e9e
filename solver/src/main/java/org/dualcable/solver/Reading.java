package org.dualcable.solver;

/** A live view of one variable of a {@link Simulation}. */
public interface Reading {
  /** The present value. */
  double value();

  /** The present derivative by a parameter, by its position in {@link Simulation#parameters}. */
  double sensitivity(int parameter);
}

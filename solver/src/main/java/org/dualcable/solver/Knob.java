package org.dualcable.solver;

/** Changes a parameter or constant in one cell or compartment of a running {@link Simulation}. */
public interface Knob {
  /** The present value; for a whole cell, that at its root. */
  double value();

  /** Sets the value from the next step on. States and their sensitivities are kept. */
  void set(double value);
}

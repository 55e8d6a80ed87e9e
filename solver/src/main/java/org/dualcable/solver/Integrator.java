package org.dualcable.solver;

/** How a step is taken. Sensitivities are the exact derivative of either. */
public enum Integrator {
  /** First order, as in NEURON: backward Euler for the voltage, and then the states. */
  BACKWARD_EULER,
  /** Second order: half a step of the states, Crank-Nicolson for the voltage, the other half. */
  CRANK_NICOLSON
}

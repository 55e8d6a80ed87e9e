package org.dualcable.solver;

/**
 * How a fixed step is taken. Sensitivities are the exact derivative of those steps, which on a
 * train of spikes can be far from the model's; see {@link RunSettings#withAdaptiveSteps} and {@link
 * RunSettings#withSlidingGrid}.
 */
public enum Integrator {
  /** First order, as in NEURON: backward Euler for the voltage, and then the states. */
  BACKWARD_EULER,
  /** Second order: half a step of the states, Crank-Nicolson for the voltage, the other half. */
  CRANK_NICOLSON
}

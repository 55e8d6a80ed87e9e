package org.dualcable.solver;

/**
 * How a step is taken. On fixed steps, sensitivities are the exact derivative of those steps, which
 * on a train of spikes can be far from the model's; see {@link RunSettings#withSlidingGrid}.
 */
public enum Integrator {
  /** First order, as in NEURON: backward Euler for the voltage, and then the states. */
  BACKWARD_EULER,
  /** Second order: half a step of the states, Crank-Nicolson for the voltage, the other half. */
  CRANK_NICOLSON,
  /**
   * Backward differentiation formulas on steps that meet a tolerance. Values and sensitivities
   * converge to the model's as that falls.
   */
  ADAPTIVE
}

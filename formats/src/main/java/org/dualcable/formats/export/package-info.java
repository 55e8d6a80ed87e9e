/**
 * Takes a model and its run settings, and gives files that an unmodified NEURON or Arbor runs,
 * sensitivities included. It reads the solver's recorded equations and differentiates them
 * symbolically; each parameter gets a shadow of the cells, whose voltage is the sensitivity. Start
 * at {@link org.dualcable.formats.export.GradientModel}.
 */
package org.dualcable.formats.export;

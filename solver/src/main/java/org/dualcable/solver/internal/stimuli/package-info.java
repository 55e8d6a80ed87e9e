/**
 * Electrodes as point mechanisms. They take times and amplitudes, and give a current. Start with
 * {@code Electrodes}.
 */
package org.dualcable.solver.internal.stimuli;

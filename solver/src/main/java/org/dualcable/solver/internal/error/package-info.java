/**
 * How wrong a run's sensitivities are. {@code ErrorMeasure} is the one measure that runs, {@code
 * check} and {@code accuracy} share, and {@code ToleranceLadder} controls a run by it.
 */
package org.dualcable.solver.internal.error;

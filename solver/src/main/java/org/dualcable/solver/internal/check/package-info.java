/**
 * Whether a run's sensitivities are right.
 *
 * <p>It takes a model and its settings, runs it at shifted parameters, finer steps and on the other
 * back ends, and gives an error for each sensitivity. Start at {@code ExactComparison} for fixed
 * steps, and at {@code ConvergedComparison} for adaptive steps and the sliding grid.
 */
package org.dualcable.solver.internal.check;

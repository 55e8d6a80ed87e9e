/**
 * The explicit sensitivity equations S' = (∂f/∂x) S + ∂f/∂p of a model, in continuous time.
 *
 * <p>It takes a plan, and gives traces and spikes to judge the solver by. It shares the mesh and
 * the mechanisms' equations with the solver, but no stepping, derivative rule or compiled code.
 * Start at {@code ReferenceRun}: {@code ModelEquations} is f, {@code Radau} integrates it, and
 * {@code Discontinuities} makes the jumps.
 */
package org.dualcable.solver.internal.reference;

/**
 * What holds the numbers of a plan and runs formulas on them, whichever way it does so. Start with
 * {@code Engine}.
 */
package org.dualcable.solver.internal.engine;

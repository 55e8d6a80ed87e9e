/**
 * The integrators. Each takes an engine at one time, and brings it to the next. Start with {@code
 * FixedMethod}.
 */
package org.dualcable.solver.internal.step;

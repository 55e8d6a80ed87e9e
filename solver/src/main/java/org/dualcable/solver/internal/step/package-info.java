/**
 * What an integrator is, and those on fixed steps. Each takes an engine at one time, and brings it
 * to the next. Start with {@code Integration}, and then {@code FixedSteps}.
 */
package org.dualcable.solver.internal.step;

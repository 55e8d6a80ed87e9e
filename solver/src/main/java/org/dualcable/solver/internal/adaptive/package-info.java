/**
 * The adaptive integrator. It takes a plan in its continuous form, and gives values and
 * sensitivities at any time. Start with {@code BdfFormulas} for the method, and {@code
 * AdaptiveSteps} for the order of steps and events.
 */
package org.dualcable.solver.internal.adaptive;

/**
 * Error against cost.
 *
 * <p>It takes a model and a reference run of it, tries each integrator, back end and size of finite
 * difference, and gives the rows of {@code Accuracy}. Start at {@code Trials}.
 */
package org.dualcable.solver.internal.accuracy;

/**
 * Takes a plan, and gives a running simulation, with its readings and checkpoints. Start with
 * {@code Stepper}.
 */
package org.dualcable.solver.internal.run;

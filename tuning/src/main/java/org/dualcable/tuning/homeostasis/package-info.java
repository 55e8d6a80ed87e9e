/**
 * Cells that tune their own parameters while they run, down the gradient of a local error. Takes a
 * model and rules, and gives a simulation that applies them at each step. Start at {@link
 * org.dualcable.tuning.homeostasis.Homeostasis}; {@code Controller} holds the update.
 */
package org.dualcable.tuning.homeostasis;

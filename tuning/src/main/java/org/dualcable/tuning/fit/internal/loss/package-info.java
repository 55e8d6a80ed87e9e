/**
 * Turns parameter values into a loss, its gradient and its Gauss-Newton curvature, by running the
 * sweeps and comparing them with their targets. Start at {@link Evaluator}.
 */
package org.dualcable.tuning.fit.internal.loss;

/**
 * Takes the curvature and the residuals at a fit, and gives standard errors, intervals and
 * sentences on what the data leave open. Start at {@link Covariance}.
 */
package org.dualcable.tuning.fit.internal.uncertainty;

/**
 * Fits a model's parameters to recordings or features. State a {@link
 * org.dualcable.tuning.fit.FitProblem}, and give it to {@link org.dualcable.tuning.fit.Fitter}.
 */
package org.dualcable.tuning.fit;

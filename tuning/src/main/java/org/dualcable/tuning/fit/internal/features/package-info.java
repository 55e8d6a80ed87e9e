/**
 * Measures a trace: spike times, widths, sag and the like, with their sensitivities. Data and model
 * go through the same code. Start at {@link TargetTrace}.
 */
package org.dualcable.tuning.fit.internal.features;

/**
 * Measures a trace: counts, intervals, spike shapes, sag and the like, with their sensitivities.
 * Data and model go through the same definitions.
 *
 * <p>A {@link VoltageTrace} and its stimulus make a {@link Response}. A {@link FeatureDefinition}
 * from the {@link FeatureLibrary} takes that and gives a {@link Measurement}.
 */
package org.dualcable.tuning.fit.internal.features;

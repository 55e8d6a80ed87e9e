/**
 * Measures summary curves on a model, with their slopes. Start at {@link
 * org.dualcable.tuning.fit.internal.curves.CurveMeter}.
 */
package org.dualcable.tuning.fit.internal.curves;

package org.dualcable.tuning.fit.internal.features;

import org.dualcable.ad.Dual;

/**
 * A place on a trace, such as a spike's peak.
 *
 * @param sample its position on the {@link SampleGrid}, from which searches go on
 */
record Landmark(int sample, Dual time, Dual voltage) {}

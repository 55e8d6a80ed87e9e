package org.dualcable.tuning.fit.internal;

/**
 * One part of the loss, for one target and one run.
 *
 * @param isSampled whether there is a residual for each sample, in place of a few for features
 */
record Term(Series series, Sums sums, Tracker tracker, boolean isSampled) {}

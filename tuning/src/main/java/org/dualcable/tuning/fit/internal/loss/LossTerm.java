package org.dualcable.tuning.fit.internal.loss;

import org.dualcable.tuning.fit.internal.features.TargetTrace;
import org.dualcable.tuning.fit.internal.features.Tracker;

/**
 * One part of the loss, for one target and one run.
 *
 * @param isSampled whether there is a residual for each sample, in place of a few for features
 */
public record LossTerm(
    TargetTrace series, NormalEquations sums, Tracker tracker, boolean isSampled) {}

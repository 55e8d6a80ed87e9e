package org.dualcable.tuning.fit.internal.loss;

/**
 * One feature of a run beside what it should be.
 *
 * @param model the run's value, or the mean of its values; NaN if it lacks the feature
 * @param score the mean of |value - mean| / sd over those values
 * @param weight the factor on its part of the loss
 */
public record ZScore(
    String name, String unit, double mean, double sd, double model, double score, double weight) {}

/**
 * The default way from a poor start to a fit: which loss is minimised when, and from where. {@link
 * Strategy} chooses between a {@link TraceFit} and a {@link FeatureFit}, and both spend their
 * {@link Budget} on a {@link Pool} of starts.
 */
package org.dualcable.tuning.fit.internal.strategy;

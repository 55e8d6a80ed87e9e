/**
 * The default way from a poor start to a fit: which loss is minimised when, and from where. {@link
 * Start} runs one start. {@link Strategy} is its plan for traces, and {@link FeatureSearch} for
 * features.
 */
package org.dualcable.tuning.fit.internal.strategy;

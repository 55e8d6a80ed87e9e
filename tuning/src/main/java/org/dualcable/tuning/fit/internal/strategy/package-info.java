/**
 * The default way from a poor start to a fit: which loss is minimised when, and from where. {@link
 * Start} runs one start, and {@link Strategy} is its plan.
 */
package org.dualcable.tuning.fit.internal.strategy;

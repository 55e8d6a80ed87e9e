/**
 * The optimisers. Each asks a {@link Scorer} for losses. A {@link Search} is one, which counts
 * them, keeps the best and ends the start at a limit. Start at {@link Descent}.
 */
package org.dualcable.tuning.fit.internal.optimise;

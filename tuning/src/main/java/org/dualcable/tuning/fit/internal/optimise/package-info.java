/**
 * The optimisers. Each asks a {@link Search} for scores, and the search counts them, keeps the best
 * and ends the start at a limit. Start at {@link LevenbergMarquardt}.
 */
package org.dualcable.tuning.fit.internal.optimise;

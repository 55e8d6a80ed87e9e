/**
 * Forward-mode automatic differentiation.
 *
 * <p>Write a function once against {@link org.dualcable.ad.Real}, which is where to start reading.
 * It then runs on {@link org.dualcable.ad.Plain} for its value, on {@link org.dualcable.ad.Dual}
 * for first derivatives and on {@link org.dualcable.ad.Taylor} for higher ones, and {@link
 * org.dualcable.ad.CompiledFunction} turns it into SIMD bytecode. {@link
 * org.dualcable.ad.Derivatives} has the usual calls, and {@link org.dualcable.ad.GradientCheck}
 * tests them against finite differences.
 */
package org.dualcable.ad;

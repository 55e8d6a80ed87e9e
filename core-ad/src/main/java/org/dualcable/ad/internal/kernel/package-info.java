/**
 * The kernel compiler: from recorded expressions to loops in JVM bytecode.
 *
 * <p>It takes expressions whose variables are columns of one array of doubles, and gives a {@code
 * Kernel} that computes their values and tangents for many instances. Start at {@code
 * KernelBuilder}: it differentiates, {@code Lowering} expands functions into arithmetic, {@code
 * Schedule} cuts the work into loops, {@code KernelWriter} emits them, and {@code TieredCode} runs
 * plain loops until HotSpot has made the vector ones fast.
 */
package org.dualcable.ad.internal.kernel;

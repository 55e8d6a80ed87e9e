/**
 * The cost of a gradient in core-ad, beside commons-math3 and Hipparchus. {@code GradientReport}
 * runs the JMH benchmark and prints its table.
 */
package org.dualcable.benchmarks.gradients;

/**
 * Compares the solver with closed forms and with other ways to differentiate it, and prints the
 * tables of {@code docs/accuracy.md}. Start at {@code AccuracyReport}.
 */
package org.dualcable.benchmarks.accuracy;

/**
 * The fast engine. It takes formulas, records them, and gives kernels over one array of doubles.
 * Start with {@code CompiledEngine}, and then {@code VoltageStep}.
 */
package org.dualcable.solver.internal.compiled;

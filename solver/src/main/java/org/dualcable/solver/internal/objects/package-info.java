/**
 * The slow engine, which runs formulas on number objects and so checks the compiled one. Start with
 * {@code ObjectEngine}.
 */
package org.dualcable.solver.internal.objects;

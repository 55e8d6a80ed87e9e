/**
 * Takes a group of the plan, and gives its equations over any number type. Start with {@code
 * Patch}, and then {@code Formulas}.
 */
package org.dualcable.solver.internal.formulas;

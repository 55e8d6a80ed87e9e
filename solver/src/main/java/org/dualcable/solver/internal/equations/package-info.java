/**
 * Takes a model, and gives its circuit and its step as recorded expressions, for export. Start with
 * {@code Equations}.
 */
package org.dualcable.solver.internal.equations;

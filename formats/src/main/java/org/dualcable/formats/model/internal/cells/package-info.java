/**
 * Cells or a patch, with their mod files, connections, probes and homeostatic rules. Each class
 * whose name ends in {@code Section} reads one part of the file; start at {@code CellSection}.
 */
package org.dualcable.formats.model.internal.cells;

/**
 * Takes a cell, and gives its nodes, with areas and axial resistances as expressions of the
 * parameters. Start with {@code Mesh}.
 */
package org.dualcable.solver.internal.mesh;

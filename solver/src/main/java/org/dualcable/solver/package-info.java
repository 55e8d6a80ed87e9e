/**
 * Cells, networks and their runs. Describe a {@link org.dualcable.solver.Model}, and give it with
 * {@link org.dualcable.solver.RunSettings} to {@link org.dualcable.solver.Simulator}.
 */
package org.dualcable.solver;

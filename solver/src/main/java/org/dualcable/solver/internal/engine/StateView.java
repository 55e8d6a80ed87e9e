package org.dualcable.solver.internal.engine;

import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.VoltageClamps;

/** The numbers of a plan's columns at one instant. */
public interface StateView extends VoltageClamps.Entries {

  /** Copies the tangents of a state or fixed column into consecutive doubles. */
  void copyTangents(Column column, int row, double[] into, int at);
}

package org.dualcable.solver.internal.engine;

import org.dualcable.solver.internal.plan.Column;

/** The numbers of a plan's columns at one instant. */
public interface StateView {
  double value(Column column, int row);

  /** Copies the tangents of a state or fixed column into consecutive doubles. */
  void copyTangents(Column column, int row, double[] into, int at);
}

package org.dualcable.solver.internal.events;

import org.dualcable.ad.Real;
import org.dualcable.solver.internal.engine.NumberType;
import org.dualcable.solver.internal.engine.StateView;
import org.dualcable.solver.internal.plan.Column;
import org.jspecify.annotations.Nullable;

/** How events see a grid of fixed steps that may slide. */
public interface GridShift {
  /** The tangents of the time of a cell's grid, or null where they are all 0. */
  double @Nullable [] shiftOf(int cell);

  /** Says that an event has set an entry, and by how much a whole step would change it. */
  void noteChange(Column column, int row, double change);

  /** Says that a spike has added to an entry, which is no part of its rate. */
  void noteJump(Column column, int row, double jump);

  /** Says that a spike arrives at a cell in the coming step. */
  void noteArrival(int cell);

  /** The numbers with their sensitivities at a fixed time, wherever the grid is. */
  StateView atFixedTime();

  /** A time on a cell's grid as a time on the clock; a negative {@code sign} goes the other way. */
  default <T extends Real<T>> T toClock(NumberType<T> numbers, T time, int cell, double sign) {
    double[] shift = shiftOf(cell);
    return shift == null ? time : time.add(numbers.make(0, shift).mul(sign));
  }
}

package org.dualcable.solver.internal.events;

import org.dualcable.ad.Real;
import org.dualcable.solver.internal.engine.NumberType;
import org.dualcable.solver.internal.plan.Column;
import org.jspecify.annotations.Nullable;

/** How events see a grid of fixed steps that may slide. */
public interface GridShift {
  /** The tangents of the time of a cell's grid, or null where they are all 0. */
  double @Nullable [] shiftOf(int cell);

  /** Says that an event has set an entry, and by how much a whole step would change it. */
  void noteChange(Column column, int row, double change);

  /** Says, before anything of the step is done, that a spike will arrive at a cell within it. */
  void expectArrival(int cell);

  /** Says that part of a spike arrives at a cell in this step. */
  void noteArrival(int cell);

  /** A time on a cell's grid as a time on the clock; a negative {@code sign} goes the other way. */
  default <T extends Real<T>> T toClock(NumberType<T> numbers, T time, int cell, double sign) {
    double[] shift = shiftOf(cell);
    return shift == null ? time : time.add(numbers.make(0, shift).mul(sign));
  }
}

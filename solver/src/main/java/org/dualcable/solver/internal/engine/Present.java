package org.dualcable.solver.internal.engine;

import org.dualcable.solver.internal.plan.Column;

/**
 * A simulation at its present time, which may lie between two of the solver's points. Its tangents
 * are sensitivities at a fixed time. What is computed from states is interpolated from its values
 * at the last few points, which are numbered by age from 0.
 */
public interface Present {
  /** The value of a state. */
  double value(Column column, int row);

  double tangent(Column column, int row, int lane);

  /** Writes the tangents of so many lanes. */
  default void copyTangents(Column column, int row, double[] into, int at, int lanes) {
    for (int lane = 0; lane < lanes; lane++) {
      into[at + lane] = tangent(column, row, lane);
    }
  }

  /** The time derivative of a state, per ms, or 0 where it is not known. */
  double rate(Column column, int row);

  /** A tangent of the time of a cell's grid, ms. */
  double shift(int cell, int lane);

  int points();

  StateView point(int age);

  /** A number that no other point of this run has. */
  long pointId(int age);

  /** The time at which a point's stimuli were read. */
  double inputTime(int age);

  /** A point's weight in a present value. */
  double weight(int age);

  /** A point's weight in a present rate, per ms. */
  double slopeWeight(int age);
}

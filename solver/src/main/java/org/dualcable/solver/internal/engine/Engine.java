package org.dualcable.solver.internal.engine;

import org.dualcable.ad.Real;
import org.dualcable.solver.internal.plan.Column;

/**
 * Runs the formulas of fixed steps. Rare work, such as timing a spike, goes through number objects
 * of type T on every engine.
 */
public interface Engine<T extends Real<T>> extends Store {
  NumberType<T> numbers();

  T get(Column column, int row);

  /** Sets an entry of a state column. */
  void set(Column column, int row, T number);

  /** Sets all states to their values at time 0. */
  void initialise();

  /** Advances the voltages by a step. If they turn non-finite it may stop, and returns false. */
  boolean advanceVoltages();

  void advanceStates();

  /** Gives point groups the present voltages. Steps do this themselves. */
  void gatherVoltages();

  /** Keeps the detectors' voltages for the next step. */
  void rememberVoltages();

  /** Copies the values of a column into consecutive doubles. */
  void copyValues(Column column, double[] into, int at);

  /** Adds {@code factor} times {@code tangents} to those of an entry of a state column. */
  void addTangents(Column column, int row, double factor, double[] tangents);

  /** Applies the plan's forgetting. */
  void forget();

  /** Keeps states from decaying into slow subnormals, and says whether all are finite. */
  boolean tidy();

  Engine<T> copy();
}

package org.dualcable.solver.internal.engine;

import org.dualcable.ad.Real;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.NamedValues;

/**
 * Holds the numbers of a plan's columns, and runs its formulas on them. Rare work, such as a
 * spike's arrival, goes through number objects of type T on every engine.
 */
public interface Engine<T extends Real<T>> {
  NumberType<T> numbers();

  T get(Column column, int row);

  /** Sets an entry of a state column. */
  void set(Column column, int row, T number);

  double value(Column column, int row);

  /** A tangent of a state column. */
  double tangent(Column column, int row, int lane);

  /** Sets an entry of a driven column, or the clock. */
  void drive(Column column, int row, double value);

  /** Works out an entry of a fixed column from the present values. */
  void bind(Column column, int row, NamedValues values);

  /** The same for an entry whose quantity and values are those of an entry that is bound. */
  void bindLike(Column column, int row, int boundRow);

  /** The same for a bound entry whose tangents cannot have changed, and whose value is known. */
  default void rebind(Column column, int row, NamedValues values, double value) {
    bind(column, row, values);
  }

  /** Sets all states to their values at time 0. */
  void initialise();

  /** Advances the voltages by a step. If they turn non-finite it may stop, and returns false. */
  boolean advanceVoltages();

  void advanceStates();

  /** Gives point groups the present voltages. Steps do this themselves. */
  void gatherVoltages();

  /** Keeps the detectors' voltages for the next step. */
  void rememberVoltages();

  /** Applies the plan's forgetting. */
  void forget();

  /** Keeps states from decaying into slow subnormals, and says whether all are finite. */
  boolean tidy();

  Engine<T> copy();
}

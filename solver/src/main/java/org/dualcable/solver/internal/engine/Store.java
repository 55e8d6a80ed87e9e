package org.dualcable.solver.internal.engine;

import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.NamedValues;

/** Holds the numbers of a plan's columns, and takes those that come from outside the equations. */
public interface Store extends StateView {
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
}

package org.dualcable.solver.internal.compiled;

import java.util.function.Function;
import org.dualcable.ad.Real;
import org.dualcable.solver.internal.plan.Column;

/** A formula for one instance of a group, which reads and writes columns. */
public interface GroupFormula {
  /** The instance's columns. What is written shows only after the formula has ended. */
  interface Ports<T> extends Function<Column, T> {
    void writeValue(Column column, T number);

    void writeTangents(Column column, T number);
  }

  <T extends Real<T>> void apply(Ports<T> ports);
}

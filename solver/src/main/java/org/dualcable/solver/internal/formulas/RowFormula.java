package org.dualcable.solver.internal.formulas;

import java.util.List;
import java.util.function.Function;
import org.dualcable.ad.Real;
import org.dualcable.solver.internal.plan.Column;

/** A few numbers of one instance of a group, such as a probed current or a spike's effect. */
public interface RowFormula {
  /** The results, from the instance's columns and from some numbers that the caller gives. */
  <T extends Real<T>> List<T> apply(Function<Column, T> read, List<T> given);
}

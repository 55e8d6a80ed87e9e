package org.dualcable.solver.internal.formulas;

import java.util.Map;
import java.util.function.Function;
import org.dualcable.ad.Real;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;

/** What an integrator on fixed steps adds to the {@link Formulas}. */
public interface FixedScheme {
  /** θ: the voltage equations are backward Euler over θ dt, and the rest is extrapolated. */
  double implicitFraction();

  /** The states after one of their turns in a step of {@code dt}, which begins at {@code start}. */
  <T extends Real<T>> Map<Column, T> advanceStates(
      Group group, Function<Column, T> read, T start, double dt);
}

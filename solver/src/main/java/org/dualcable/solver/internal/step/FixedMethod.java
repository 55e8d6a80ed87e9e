package org.dualcable.solver.internal.step;

import org.dualcable.solver.Integrator;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.formulas.FixedScheme;
import org.dualcable.solver.internal.plan.Column;

/** An integrator on fixed steps: its formulas, and the order in which an engine runs them. */
public interface FixedMethod extends FixedScheme {
  static FixedMethod of(Integrator integrator) {
    return switch (integrator) {
      case BACKWARD_EULER -> new BackwardEuler();
      case CRANK_NICOLSON -> new CrankNicolson();
    };
  }

  /** Takes the step from {@code start}, and says whether the voltages stayed finite. */
  boolean step(Engine<?> engine, Column clock, double start, double dt);

  /** Throws a {@link ModelException} if the method cannot run the model. */
  default void checkFit(Model model) {}
}

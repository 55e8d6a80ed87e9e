package org.dualcable.solver.internal.step;

import java.util.Map;
import java.util.function.Function;
import org.dualcable.ad.Real;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.formulas.Patch;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;

/**
 * NEURON's first-order method: C (v' - v) / dt = -I(v', x), with the currents linearised about v,
 * and then the states x over dt at the new voltage v'.
 */
final class BackwardEuler implements FixedMethod {
  @Override
  public double implicitFraction() {
    return 1;
  }

  @Override
  public <T extends Real<T>> Map<Column, T> advanceStates(
      Group group, Function<Column, T> read, T start, double dt) {
    Patch<T> patch = new Patch<>(group, read, start.add(dt), dt);
    patch.advanceMembers();
    return patch.statesByColumn();
  }

  @Override
  public boolean step(Engine<?> engine, Column clock, double start, double dt) {
    engine.drive(clock, 0, start);
    if (!engine.advanceVoltages()) {
      return false;
    }
    engine.advanceStates();
    return true;
  }
}

package org.dualcable.solver.internal.step;

import java.util.Map;
import java.util.function.Function;
import org.dualcable.ad.Real;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.formulas.Patch;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.IonPool;
import org.dualcable.solver.internal.stimuli.Electrodes;

/**
 * Second order by Strang splitting: half a step of the states, the trapezoidal rule for the
 * voltages, and the other half.
 */
final class CrankNicolson implements FixedMethod {
  @Override
  public double implicitFraction() {
    return 0.5;
  }

  /**
   * Half a step, as 2 x(two quarters) - x(one half). That Richardson extrapolation makes any
   * first-order step second order, and keeps it stable for stiff states, conservative, and exact
   * where it was.
   */
  @Override
  public <T extends Real<T>> Map<Column, T> advanceStates(
      Group group, Function<Column, T> read, T start, double dt) {
    Patch<T> coarse = new Patch<>(group, read, start.add(dt / 2), dt / 2);
    advance(coarse);
    Patch<T> fine = new Patch<>(group, read, start.add(dt / 4), dt / 4);
    advance(fine);
    fine.time = coarse.time;
    advance(fine);
    Map<Column, T> written = fine.statesByColumn();
    coarse
        .statesByColumn()
        .forEach(
            (column, once) ->
                written.merge(column, once, (twice, unused) -> twice.add(twice.sub(once))));
    return written;
  }

  /** The stored ion currents belong to the middle of a step, so they are computed afresh. */
  private static <T extends Real<T>> void advance(Patch<T> patch) {
    for (IonPool pool : patch.group.pools.values()) {
      if (pool.total != null) {
        patch.totals.put(pool.ion.name(), patch.sum(patch.currents(), pool));
      }
    }
    patch.advanceMembers();
  }

  @Override
  public boolean step(Engine<?> engine, Column clock, double start, double dt) {
    engine.drive(clock, 0, start);
    engine.advanceStates();
    if (!engine.advanceVoltages()) {
      return false;
    }
    engine.drive(clock, 0, start + dt / 2);
    engine.advanceStates();
    return true;
  }

  @Override
  public void checkFit(Model model) {
    for (Model.Placement placement : model.placements()) {
      if (placement.setup().mechanism() instanceof Electrodes.Holding) {
        throw new ModelException(
            placement, "Crank-Nicolson rings for ever under a voltage clamp; use backward Euler");
      }
    }
  }
}

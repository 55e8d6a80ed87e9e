package org.dualcable.solver.internal.run;

import java.util.List;
import java.util.Objects;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.engine.Store;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.step.FixedSteps;
import org.dualcable.solver.internal.step.Integration;

/**
 * Takes the long steps of {@link RunSettings#withCoarseSettling} in a simulation of its own, and
 * hands over the states. Both plans are of one model, so their groups and nodes are the same.
 */
final class CoarseSettler implements Integration.Start {
  private final Plan target;
  private final Plan plan;
  private final NamedValues values;
  private final FixedSteps<?> steps;
  private final RunSettings.CoarseSettling settling;

  CoarseSettler(Plan target, NamedValues values, RunSettings.CoarseSettling settling) {
    this.target = target;
    this.values = values;
    this.settling = settling;
    RunSettings own =
        target
            .settings
            .withSettling(0)
            .withIntegrator(Integrator.BACKWARD_EULER)
            .withSlidingGrid(false)
            .withDt(settling.dt());
    plan = new Plan(target.model, own, cell -> target.assembly.sites.get(cell).get(0).index >= 0);
    steps = FixedSteps.of(plan, values);
  }

  private CoarseSettler(CoarseSettler other, NamedValues values) {
    this.values = values;
    target = other.target;
    plan = other.plan;
    settling = other.settling;
    steps = (FixedSteps<?>) other.steps.copy(values);
  }

  @Override
  public Integration.Start copy(NamedValues own) {
    return new CoarseSettler(this, own);
  }

  @Override
  public void give(long seed, Integration.Entries into) {
    steps.seed = seed;
    Stepper.bindAll(plan, steps.store(), values);
    steps.startAt(Math.round(settling.start() / settling.dt()));
    for (int i = 0; i < settling.steps(); i++) {
      steps.advance(0, unreported -> {});
    }
    give(plan.voltage, target.voltage, into);
    for (int g = 0; g < plan.groups.size(); g++) {
      Group from = plan.groups.get(g);
      Group to = target.groups.get(g);
      for (int member = 0; member < from.members.size(); member++) {
        List<Column> states = from.members.get(member).states;
        for (int i = 0; i < states.size(); i++) {
          give(states.get(i), to.members.get(member).states.get(i), into);
        }
      }
      from.pools.forEach(
          (ion, pool) -> {
            if (pool.total != null) {
              give(pool.total, Objects.requireNonNull(to.pool(pool.ion).total), into);
            }
          });
    }
  }

  private void give(Column from, Column to, Integration.Entries into) {
    Store store = steps.store();
    for (int row = 0; row < from.size; row++) {
      double[] tangents = new double[plan.lanes.count];
      store.copyTangents(from, row, tangents, 0);
      into.set(to, row, store.value(from, row), tangents);
    }
  }
}

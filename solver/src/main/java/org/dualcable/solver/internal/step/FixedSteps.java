package org.dualcable.solver.internal.step;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.function.Consumer;
import org.dualcable.ad.Real;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.compiled.CompiledEngine;
import org.dualcable.solver.internal.engine.Diagnosis;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.engine.NumberType;
import org.dualcable.solver.internal.engine.Present;
import org.dualcable.solver.internal.engine.Store;
import org.dualcable.solver.internal.events.Drives;
import org.dualcable.solver.internal.events.Resets;
import org.dualcable.solver.internal.events.SpikeExchange;
import org.dualcable.solver.internal.events.Spikes;
import org.dualcable.solver.internal.formulas.Formulas;
import org.dualcable.solver.internal.objects.ObjectEngine;
import org.dualcable.solver.internal.plan.Inventory;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Switches;
import org.dualcable.solver.internal.stimuli.StepFraction;
import org.dualcable.solver.internal.support.Parallel;

/** Steps of one length, by a {@link FixedMethod}, with the spikes and inputs around each. */
public final class FixedSteps<T extends Real<T>> extends Integration {
  /** Steps between looks at every state, less one. */
  private static final int TIDY_MASK = 511;

  private final Plan plan;
  private final FixedMethod method;

  private final Engine<T> engine;
  private final NamedValues values;
  private final Drives drives;
  private final Spikes<T> spikes;
  private final Resets<T> resets;
  private final FixedGrid grid;
  private final double dt;

  private FixedSteps(
      Plan plan, FixedMethod method, Engine<T> engine, NamedValues values, Drives drives) {
    this.plan = plan;
    this.method = method;
    this.engine = engine;
    this.values = values;
    this.drives = drives;
    dt = plan.settings.dt();
    grid =
        plan.settings.slidingGrid()
            ? new SlidingGrid(plan, this, engine, values)
            : new FixedGrid(this, engine, dt);
    spikes = new Spikes<>(plan, new Formulas(plan, method), engine, grid);
    resets = new Resets<>(plan, engine, spikes, grid);
  }

  /** Compiles a plan. Its fixed columns are yet to be bound. */
  public static FixedSteps<?> of(Plan plan, NamedValues values) {
    FixedMethod method = FixedMethod.of(plan.settings.integrator());
    method.checkFit(plan.model);
    Switches.refuseMovingEdgesOfPatch(plan);
    Formulas formulas = new Formulas(plan, method);
    Backend backend = plan.settings.backend();
    Engine<?> engine =
        backend == Backend.COMPILED
            ? new CompiledEngine(plan, formulas)
            : new ObjectEngine<>(plan, formulas, NumberType.of(backend, plan.lanes.count));
    return new FixedSteps<>(plan, method, engine, values, new Drives(plan));
  }

  @Override
  public Store store() {
    return engine;
  }

  @Override
  public Present present() {
    return grid;
  }

  @Override
  public double time() {
    return steps * dt;
  }

  @Override
  public void initialise() {
    startAt(-Math.round(plan.settings.settling() / dt));
    while (steps < 0) {
      advance(0, unreported -> {});
    }
  }

  /** Goes to the start of a run whose first step has this number. */
  public void startAt(long step) {
    steps = step;
    drives.fill(engine, seed, steps - 1);
    engine.initialise();
    if (givenStart != null) {
      givenStart.give(
          seed, (column, row, x, dx) -> engine.set(column, row, engine.numbers().make(x, dx)));
      engine.gatherVoltages();
    }
    engine.rememberVoltages();
    spikes.restart(values);
    grid.restart();
    resets.restart(time());
    if (!engine.tidy()) {
      throw divergence();
    }
  }

  /** Exchanges spikes with the threads that step the network's other cells. */
  public void meet(SpikeExchange exchange, int thread) {
    exchange.meet(thread, spikes);
  }

  /** Shifts a sliding grid by 1 in every lane, for good, to test what the steps make of that. */
  public void pinGrid() {
    ((SlidingGrid) grid).pin();
    engine.rememberVoltages();
  }

  @Override
  public boolean isBefore(double target) {
    return steps < target / dt - StepFraction.TIE;
  }

  @Override
  public boolean advance(double target, Consumer<Spike> listener) {
    double start = time();
    grid.beforeInputs();
    drives.fill(engine, seed, steps);
    grid.afterInputs();
    spikes.deliver(start);
    grid.beforeStep();
    resets.beforeStep();
    spikes.openStep(start);
    if (!method.step(engine, plan.clock, start, dt)) {
      throw divergence();
    }
    steps++;
    spikes.closeStep(start);
    spikes.detect(start, listener);
    resets.afterStep(start, listener);
    grid.afterStep();
    engine.forget();
    engine.rememberVoltages();
    if ((steps & TIDY_MASK) == 0) {
      if (!engine.tidy()) {
        throw divergence();
      }
      Parallel.checkInterrupt();
    }
    return true;
  }

  @Override
  public void beforeChange() {
    grid.beforeChange();
  }

  @Override
  public RuntimeException divergence() {
    return new Diagnosis<>(plan, engine, engine.numbers(), time()).explain();
  }

  @Override
  public Integration copy(NamedValues own) {
    FixedSteps<T> copy = new FixedSteps<>(plan, method, engine.copy(), own, drives);
    copy.spikes.copyFrom(spikes);
    copy.resets.copyFrom(resets);
    copy.grid.copyFrom(grid);
    copy.steps = steps;
    copy.seed = seed;
    return copy;
  }

  @Override
  public double resolution() {
    return dt;
  }

  @Override
  public int checkpointFormat() {
    return plan.settings.slidingGrid() || !resets.isEmpty() ? 2 : 1;
  }

  @Override
  public void write(DataOutputStream out, Inventory inventory) throws IOException {
    for (Inventory.Item state : inventory.states) {
      T number = state.isShared() ? engine.numbers().zero : engine.get(state.column(), state.row());
      engine.numbers().write(out, number);
    }
    spikes.write(out);
    resets.write(out);
    grid.write(out, inventory);
  }

  @Override
  public void read(DataInputStream in, Inventory inventory, int format) throws IOException {
    for (Inventory.Item state : inventory.states) {
      T number = engine.numbers().read(in);
      if (state.isShared()) {
        engine.add(state.column(), state.row(), number);
      } else {
        engine.set(state.column(), state.row(), number);
      }
    }
    spikes.read(in, steps);
    engine.gatherVoltages();
    engine.rememberVoltages();
    drives.fill(engine, seed, steps - 1);
    resets.read(in);
    grid.read(in, inventory);
  }
}

package org.dualcable.solver.internal.run;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.dualcable.ad.Real;
import org.dualcable.solver.Compartment;
import org.dualcable.solver.Knob;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Reading;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.compiled.CompiledEngine;
import org.dualcable.solver.internal.engine.Diagnosis;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.engine.NumberType;
import org.dualcable.solver.internal.events.Drives;
import org.dualcable.solver.internal.events.Spikes;
import org.dualcable.solver.internal.formulas.Formulas;
import org.dualcable.solver.internal.objects.ObjectEngine;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Dependents;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Site;
import org.dualcable.solver.internal.plan.Validation;
import org.dualcable.solver.internal.step.FixedMethod;
import org.dualcable.solver.internal.support.NameList;
import org.dualcable.solver.internal.support.Parallel;

/** A simulation's mutable state, and the order of its step. See {@code Simulation} for its API. */
public final class Stepper<T extends Real<T>> {
  /** Steps between looks at every state, less one. */
  private static final int TIDY_MASK = 511;

  public final Plan plan;
  public final Engine<T> engine;
  final NamedValues values;
  final Spikes<T> spikes;
  long steps;
  public long seed;

  /** Changes with any number, so that computed readings know when they are stale. */
  long version;

  private final Drives drives;
  private final Dependents dependents;
  private final double dt;
  private final FixedMethod method;
  private final Formulas formulas;

  private Stepper(Plan plan, FixedMethod method, Formulas formulas, Engine<T> engine) {
    this.plan = plan;
    this.engine = engine;
    values = new NamedValues(plan);
    spikes = new Spikes<>(plan, formulas, engine);
    drives = new Drives(plan);
    dependents = new Dependents(plan);
    seed = plan.settings.seed();
    dt = plan.settings.dt();
    this.method = method;
    this.formulas = formulas;
    bindAll();
    initialise();
  }

  private Stepper(Stepper<T> other) {
    plan = other.plan;
    method = other.method;
    formulas = other.formulas;
    engine = other.engine.copy();
    values = other.values.copy();
    spikes = new Spikes<>(plan, formulas, engine);
    spikes.copyFrom(other.spikes);
    drives = other.drives;
    dependents = other.dependents;
    steps = other.steps;
    seed = other.seed;
    dt = other.dt;
  }

  static Stepper<?> start(Plan plan) {
    FixedMethod method = FixedMethod.of(plan.settings.integrator());
    method.checkFit(plan.model);
    Formulas formulas = new Formulas(plan, method);
    int width = plan.lanes.count;
    Engine<?> engine =
        switch (plan.settings.backend()) {
          case COMPILED -> new CompiledEngine(plan, formulas);
          case DUAL -> new ObjectEngine<>(plan, formulas, NumberType.duals(width));
          case DERIVATIVE_STRUCTURE ->
              new ObjectEngine<>(plan, formulas, NumberType.derivativeStructures(width));
        };
    return new Stepper<>(plan, method, formulas, engine);
  }

  public void step(Consumer<Spike> listener) {
    double start = time();
    version++;
    drives.fill(engine, seed, steps);
    spikes.deliver(start);
    if (!method.step(engine, plan.clock, start, dt)) {
      throw new Diagnosis<>(plan, engine, start).explain();
    }
    steps++;
    spikes.detect(start, listener);
    engine.forget();
    engine.rememberVoltages();
    if ((steps & TIDY_MASK) == 0) {
      if (!engine.tidy()) {
        throw divergence();
      }
      Parallel.checkInterrupt();
    }
  }

  /** The exception that says where the simulation, which is known not to be finite, is not. */
  public RuntimeException divergence() {
    return new Diagnosis<>(plan, engine, time()).explain();
  }

  public double workPerStep() {
    return plan.workPerStep();
  }

  public long steps() {
    return steps;
  }

  public double time() {
    return steps * dt;
  }

  public List<String> parameters() {
    return plan.lanes.parameters;
  }

  public Reading read(Probe probe) {
    return Readings.find(this, probe);
  }

  public Stepper<T> copy() {
    return new Stepper<>(this);
  }

  public void reseed(long newSeed) {
    seed = newSeed;
  }

  public void restart() {
    Validation.checkValues(plan.assembly, name -> values.named(name).everywhere);
    initialise();
  }

  public double value(String name) {
    return named(name).everywhere;
  }

  public void set(String name, double value) {
    NamedValues.Named named = named(name);
    named.everywhere = finite(name, value);
    named.byNode = new double[0];
    dependents.of(name).values().forEach(entries -> rebind(entries, value));
  }

  /** A knob for one of a cell's compartments or, if that is negative, for them all. */
  public Knob knob(String name, String cell, int compartment) {
    NamedValues.Named named = named(name);
    List<Site> sites = plan.assembly.sites.get(plan.assembly.cellIndex(cell, cell));
    int[] nodes =
        (compartment < 0 ? sites : List.of(sites.get(compartment)))
            .stream().mapToInt(site -> site.index).toArray();
    Map<Integer, List<Dependents.Entry>> byNode = dependents.of(name);
    List<Dependents.Entry> entries = new ArrayList<>();
    for (int node : nodes) {
      entries.addAll(byNode.getOrDefault(node, List.of()));
    }
    return new Knob() {
      @Override
      public double value() {
        return named.at(nodes[0]);
      }

      @Override
      public void set(double value) {
        for (int node : nodes) {
          values.setAt(named, node, finite(name, value));
        }
        rebind(entries, value);
      }
    };
  }

  public List<Compartment> compartments(String cell) {
    return plan.assembly.sites.get(plan.assembly.cellIndex(cell, cell)).stream()
        .map(site -> site.compartment(plan.model::value))
        .toList();
  }

  public void save(DataOutputStream out) throws IOException {
    new Checkpoint<>(this).write(out);
  }

  public void restore(DataInputStream in) throws IOException {
    new Checkpoint<>(this).read(in);
    bindAll();
    engine.gatherVoltages();
    engine.rememberVoltages();
    drives.fill(engine, seed, steps - 1);
    version++;
  }

  private void initialise() {
    steps = -Math.round(plan.settings.settling() / dt);
    version++;
    drives.fill(engine, seed, steps - 1);
    engine.initialise();
    engine.rememberVoltages();
    spikes.restart(values);
    if (!engine.tidy()) {
      throw divergence();
    }
    while (steps < 0) {
      step(unreported -> {});
    }
  }

  private void bindAll() {
    boolean isUniform =
        !plan.settings.localSensitivities()
            && values.byName.values().stream().allMatch(named -> named.byNode.length == 0);
    for (Column column : plan.columns.all) {
      // Compartments share most quantities, and working one out is slow.
      Map<Quantity, Integer> boundRows = new IdentityHashMap<>();
      for (int row = 0; row < column.quantities.size(); row++) {
        Quantity quantity = column.quantities.get(row);
        Integer bound = boundRows.get(quantity);
        if (bound != null) {
          engine.bindLike(column, row, bound);
        } else {
          engine.bind(column, row, values);
          if (isUniform || quantity.isNumber()) {
            boundRows.put(quantity, row);
          }
        }
      }
    }
  }

  private void rebind(List<Dependents.Entry> entries, double value) {
    version++;
    for (int i = 0; i < entries.size(); i++) {
      Dependents.Entry entry = entries.get(i);
      if (Double.isNaN(entry.factor())) {
        engine.bind(entry.column(), entry.row(), values);
      } else {
        engine.rebind(entry.column(), entry.row(), values, entry.factor() * value);
      }
    }
  }

  private NamedValues.Named named(String name) {
    NamedValues.Named named = values.byName.get(name);
    if (named == null) {
      throw new ModelException(
          "no parameter or constant is called '%s'; there are %s"
              .formatted(name, NameList.list(values.byName.keySet())));
    }
    return named;
  }

  private static double finite(String name, double value) {
    if (!Double.isFinite(value)) {
      throw new ModelException(name + " must be a finite number, not " + value);
    }
    return value;
  }
}

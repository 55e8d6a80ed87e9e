package org.dualcable.solver.internal.run;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.dualcable.solver.Compartment;
import org.dualcable.solver.Knob;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Reading;
import org.dualcable.solver.internal.adaptive.AdaptiveSteps;
import org.dualcable.solver.internal.compiled.RowFunction;
import org.dualcable.solver.internal.engine.Store;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Dependents;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Site;
import org.dualcable.solver.internal.plan.Validation;
import org.dualcable.solver.internal.step.FixedSteps;
import org.dualcable.solver.internal.step.Integration;
import org.dualcable.solver.internal.support.NameList;

/** A simulation's named values, and the integrator that runs it. See {@code Simulation}. */
public final class Stepper {
  public final Plan plan;
  public final Integration integration;
  final NamedValues values;

  /** Changes whenever numbers change by other means than a step. */
  long version;

  /** What computed readings evaluate. */
  final Map<ProbeFormula, RowFunction> probeFunctions = new HashMap<>();

  private final Store engine;
  private final Dependents dependents;

  Stepper(Plan plan) {
    this.plan = plan;
    values = new NamedValues(plan);
    integration =
        plan.settings.isAdaptive() ? AdaptiveSteps.of(plan, values) : FixedSteps.of(plan, values);
    engine = integration.store();
    dependents = new Dependents(plan);
    integration.seed = plan.settings.seed();
    plan.settings
        .coarseSettling()
        .ifPresent(coarse -> integration.givenStart = new CoarseSettler(plan, values, coarse));
    bindAll();
    integration.initialise();
  }

  private Stepper(Stepper other, Function<NamedValues, Integration> copying) {
    plan = other.plan;
    values = other.values.copy();
    integration = copying.apply(values);
    engine = integration.store();
    dependents = other.dependents;
    if (other.integration.givenStart != null) {
      integration.givenStart = other.integration.givenStart.copy(values);
    }
  }

  public double workPerStep() {
    return plan.workPerStep();
  }

  public List<String> parameters() {
    return plan.lanes.parameters;
  }

  public Reading read(Probe probe) {
    return Readings.find(this, probe);
  }

  public Stepper copy() {
    return new Stepper(this, integration::copy);
  }

  public Stepper withTolerance(double tolerance) {
    if (!(integration instanceof AdaptiveSteps steps)) {
      throw new ModelException("fixed steps have no tolerance");
    }
    Stepper other = new Stepper(this, own -> steps.withTolerance(own, tolerance));
    other.restart();
    return other;
  }

  public void restart() {
    Validation.checkValues(plan.assembly, name -> values.named(name).everywhere);
    version++;
    integration.initialise();
  }

  public double value(String name) {
    return named(name).everywhere;
  }

  public void set(String name, double value) {
    NamedValues.Named named = named(name);
    requireFinite(name, value);
    integration.beforeChange();
    named.everywhere = value;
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
        requireFinite(name, value);
        integration.beforeChange();
        for (int node : nodes) {
          values.setAt(named, node, value);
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
    new Checkpoint(this).write(out);
  }

  public void restore(DataInputStream in) throws IOException {
    new Checkpoint(this).read(in);
    version++;
  }

  void bindAll() {
    bindAll(plan, engine, values);
  }

  static void bindAll(Plan plan, Store engine, NamedValues values) {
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

  private static void requireFinite(String name, double value) {
    if (!Double.isFinite(value)) {
      throw new ModelException(name + " must be a finite number, not " + value);
    }
  }
}

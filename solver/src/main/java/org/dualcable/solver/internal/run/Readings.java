package org.dualcable.solver.internal.run;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.internal.Signal;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Reading;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.formulas.Patch;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.IonPool;
import org.dualcable.solver.internal.plan.Lanes;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Site;
import org.dualcable.solver.internal.support.NameList;

/** Finds what a probe refers to. States are read in place; all else is computed when it is read. */
final class Readings<T extends Real<T>> {
  private final Stepper<T> stepper;
  private final Plan plan;
  private final Engine<T> engine;
  private final Site site;

  /** Every variable at the site. Two mechanisms of one name give two entries. */
  private final Map<String, List<Reading>> variables = new LinkedHashMap<>();

  private Readings(Stepper<T> stepper, Site site) {
    this.stepper = stepper;
    this.site = site;
    plan = stepper.plan;
    engine = stepper.engine;
    Group group = Objects.requireNonNull(site.group);
    int row = site.index - group.nodes[0];
    offer("v", stored(plan.voltage, site.index));
    for (IonPool pool : group.pools.values()) {
      String ion = pool.ion.name();
      offer("i" + ion, computed(group, row, patch -> patch.sum(patch.currents(), pool)));
      offer("e" + ion, computed(group, row, patch -> patch.ion(pool, Signal.REVERSAL)));
      offer(ion + "i", computed(group, row, patch -> patch.ion(pool, Signal.INSIDE)));
      offer(ion + "o", computed(group, row, patch -> patch.ion(pool, Signal.OUTSIDE)));
    }
    for (int member = 0; member < group.members.size(); member++) {
      offerMember(new Group.Slot(group, member, row));
    }
    site.points.forEach(point -> offerMember(Objects.requireNonNull(point.slot)));
  }

  static <T extends Real<T>> Reading find(Stepper<T> stepper, Probe probe) {
    Readings<T> here = new Readings<>(stepper, stepper.plan.assembly.locate(probe.place(), probe));
    List<Reading> found = here.variables.getOrDefault(probe.variable(), List.of());
    if (found.size() > 1) {
      throw new ModelException(
          probe, probe + ": several mechanisms there have that name; give each its own");
    }
    NamedValues.Named named = stepper.values.byName.get(probe.variable());
    if (found.isEmpty() && named != null) {
      return new NamedValue(named, here.site.index, stepper.plan.lanes.indexOf(probe.variable()));
    }
    if (found.isEmpty()) {
      String mechanism = probe.variable().substring(0, probe.variable().indexOf('.') + 1);
      List<String> near =
          here.variables.keySet().stream().filter(name -> name.startsWith(mechanism)).toList();
      throw new ModelException(
          probe,
          "%s: there is no '%s' at that place; it has %s"
              .formatted(
                  probe,
                  probe.variable(),
                  NameList.list(near.isEmpty() ? here.variables.keySet() : near)));
    }
    return found.get(0);
  }

  private void offerMember(Group.Slot slot) {
    Member member = slot.group().members.get(slot.member());
    Mechanism mechanism = member.profile.mechanism();
    Map<String, Reading> own = new LinkedHashMap<>();
    for (int i = 0; i < member.states.size(); i++) {
      own.put(mechanism.states().get(i).name(), stored(member.states.get(i), slot.row()));
    }
    own.putIfAbsent(
        "i",
        computed(slot.group(), slot.row(), patch -> patch.currents().get(slot.member()).total()));
    for (int i = 0; i < member.parameters.size(); i++) {
      Column column = member.parameters.get(i);
      own.put(
          mechanism.parameters().get(i).name(), new Computed(() -> engine.get(column, slot.row())));
    }
    if (member.profile.receivesSpikes()) {
      own.putIfAbsent("weight", new Computed(() -> engine.get(member.weight, slot.row())));
    }
    own.forEach((name, reading) -> offer(member.name + "." + name, reading));
  }

  private void offer(String name, Reading reading) {
    variables.computeIfAbsent(name, unused -> new ArrayList<>()).add(reading);
  }

  private Reading stored(Column column, int row) {
    return new Stored(engine, plan.lanes, site.cell, column, row);
  }

  /** Electrodes are seen as in the step that has just ended, whose voltage they caused. */
  private Reading computed(Group group, int row, Function<Patch<T>, T> formula) {
    double dt = plan.settings.dt();
    return new Computed(
        () -> {
          T time = engine.numbers().zero.constant(stepper.time() - dt / 2);
          return formula.apply(new Patch<>(group, column -> engine.get(column, row), time, dt));
        });
  }

  private record Stored(Engine<?> engine, Lanes lanes, int cell, Column column, int row)
      implements GridReading {
    @Override
    public double value() {
      return engine.value(column, row);
    }

    @Override
    public double sensitivity(int parameter) {
      int lane = lanes.of(Objects.checkIndex(parameter, lanes.parameters.size()), cell);
      return lane < 0 ? 0 : engine.tangent(column, row, lane);
    }
  }

  private record NamedValue(NamedValues.Named named, int node, int position)
      implements GridReading {
    @Override
    public double value() {
      return named.at(node);
    }

    @Override
    public double sensitivity(int parameter) {
      return parameter == position ? 1 : 0;
    }
  }

  private final class Computed implements GridReading {
    private final Supplier<T> formula;
    private long version = -1;
    private double value;
    private double[] sensitivities = {};

    Computed(Supplier<T> formula) {
      this.formula = formula;
    }

    @Override
    public double value() {
      refresh();
      return value;
    }

    @Override
    public double sensitivity(int parameter) {
      refresh();
      return sensitivities[parameter];
    }

    private void refresh() {
      if (version != stepper.version) {
        version = stepper.version;
        T number = formula.get();
        value = engine.numbers().value(number);
        sensitivities = plan.lanes.unpack(engine.numbers().tangents(number), site.cell);
      }
    }
  }
}

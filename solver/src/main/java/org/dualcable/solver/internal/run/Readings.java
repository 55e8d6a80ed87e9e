package org.dualcable.solver.internal.run;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.internal.Signal;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Reading;
import org.dualcable.solver.internal.engine.Present;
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
final class Readings {
  private final Stepper stepper;
  private final Plan plan;
  private final Present present;
  private final Site site;

  /** Time constants would only lengthen the list of what there is, unless one is asked for. */
  private final boolean wantsTimeConstant;

  /** Every variable at the site. Two mechanisms of one name give two entries. */
  private final Map<String, List<Reading>> variables = new LinkedHashMap<>();

  private Readings(Stepper stepper, Site site, boolean wantsTimeConstant) {
    this.wantsTimeConstant = wantsTimeConstant;
    this.stepper = stepper;
    this.site = site;
    plan = stepper.plan;
    present = stepper.integration.present();
    Group group = Objects.requireNonNull(site.group);
    int row = site.index - group.nodes[0];
    if (group.idealClamp == null) {
      offer("v", stored(plan.voltage, site.index));
    } else {
      offer("v", computed(row, ProbeFormula.ofMembrane(group, ProbeFormula.Kind.MEMBRANE_VOLTAGE)));
      offer("i", computed(row, ProbeFormula.ofMembrane(group, ProbeFormula.Kind.MEMBRANE_CURRENT)));
    }
    for (IonPool pool : group.pools.values()) {
      String ion = pool.ion.name();
      offerIon("i" + ion, group, row, pool, Signal.TOTAL_CURRENT);
      offerIon("e" + ion, group, row, pool, Signal.REVERSAL);
      offerIon(ion + "i", group, row, pool, Signal.INSIDE);
      offerIon(ion + "o", group, row, pool, Signal.OUTSIDE);
    }
    for (int member = 0; member < group.members.size(); member++) {
      if (!group.members.get(member).equals(group.idealClamp)) {
        offerMember(new Group.Slot(group, member, row));
      }
    }
    site.points.forEach(point -> offerMember(Objects.requireNonNull(point.slot)));
  }

  static Reading find(Stepper stepper, Probe probe) {
    Readings here =
        new Readings(
            stepper,
            stepper.plan.assembly.locate(probe.place(), probe),
            probe.variable().endsWith(".tau"));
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
    Group group = slot.group();
    for (int i = 0; i < member.states.size(); i++) {
      Column state = member.states.get(i);
      boolean isAlgebraic =
          isAdaptive() && member.profile.continuous().algebraicStates().contains(i);
      own.put(
          mechanism.states().get(i).name(),
          isAlgebraic
              ? computed(slot.row(), ProbeFormula.state(group, slot.member(), i))
              : stored(state, slot.row()));
    }
    for (int i :
        wantsTimeConstant ? member.profile.continuous().differentialStates() : List.<Integer>of()) {
      own.put(
          mechanism.states().get(i).name() + ".tau",
          computed(slot.row(), ProbeFormula.timeConstant(group, slot.member(), i)));
    }
    own.putIfAbsent("i", computed(slot.row(), ProbeFormula.current(group, slot.member())));
    for (int i = 0; i < member.parameters.size(); i++) {
      own.put(
          mechanism.parameters().get(i).name(),
          computed(slot.row(), ProbeFormula.fixed(group, member.parameters.get(i))));
    }
    if (member.profile.receivesSpikes()) {
      own.putIfAbsent("weight", computed(slot.row(), ProbeFormula.fixed(group, member.weight)));
    }
    own.forEach((name, reading) -> offer(member.name + "." + name, reading));
  }

  private void offer(String name, Reading reading) {
    variables.computeIfAbsent(name, unused -> new ArrayList<>()).add(reading);
  }

  private void offerIon(String name, Group group, int row, IonPool pool, Signal signal) {
    offer(name, computed(row, ProbeFormula.ion(group, pool, signal)));
  }

  private boolean isAdaptive() {
    return plan.settings.isAdaptive();
  }

  private Reading stored(Column column, int row) {
    return new Stored(present, plan.lanes, site.cell, column, row);
  }

  private Reading computed(int row, ProbeFormula formula) {
    Group group = formula.group();
    // Adaptive steps resolve a formula, so a current can be interpolated, which is far quicker.
    boolean isInterpolated =
        group.idealClamp == null
            || (isAdaptive()
                && group.idealClamp.noises.isEmpty()
                && formula.kind() == ProbeFormula.Kind.MEMBRANE_CURRENT);
    return isInterpolated
        ? new ComputedReading(stepper, formula, site.cell, row)
        : new PatchReading(stepper, formula);
  }

  private record Stored(Present present, Lanes lanes, int cell, Column column, int row)
      implements GridReading {
    @Override
    public double value() {
      return present.value(column, row);
    }

    @Override
    public double sensitivity(int parameter) {
      int lane = lanes.of(Objects.checkIndex(parameter, lanes.parameters.size()), cell);
      return lane < 0 ? 0 : present.tangent(column, row, lane);
    }

    @Override
    public void copyTo(double[] into, int at, int parameters) {
      if (lanes.areShared()) {
        GridReading.super.copyTo(into, at, parameters);
        return;
      }
      into[at] = value();
      present.copyTangents(column, row, into, at + 1, parameters);
    }

    @Override
    public double rate() {
      return present.rate(column, row);
    }

    @Override
    public double timeSensitivity(int parameter) {
      return present.shift(cell, parameter);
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
}

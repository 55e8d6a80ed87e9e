package org.dualcable.solver.internal.reference;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.dualcable.ad.Taylor;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.internal.Signal;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.IonPool;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Site;
import org.ejml.data.DMatrixRMaj;

/** Gives a probe's value and sensitivities from the time and [x | S]. The probe must be valid. */
final class ProbeReader {
  private final ModelEquations equations;

  ProbeReader(ModelEquations equations) {
    this.equations = equations;
  }

  BiFunction<Double, DMatrixRMaj, double[]> of(Probe probe) {
    Site site = equations.plan.assembly.locate(probe.place(), probe);
    LocalEquations membrane = equations.membrane(site.index);
    String name = probe.variable();
    if (membrane.group.idealClamp != null && name.equals("v")) {
      return computed(membrane, stated -> stated.patch().membraneVoltage());
    }
    if (membrane.group.idealClamp != null && name.equals("i")) {
      return computed(membrane, stated -> stated.patch().membraneCurrent(stated.members()));
    }
    if (name.equals("v")) {
      return (time, y) -> ModelEquations.row(y, equations.voltage(site.index));
    }
    for (IonPool pool : membrane.group.pools.values()) {
      String ion = pool.ion.name();
      if (name.equals("i" + ion)) {
        return computed(membrane, stated -> stated.patch().sum(stated.members(), pool));
      }
      int which = List.of("e" + ion, ion + "i", ion + "o").indexOf(name);
      if (which >= 0) {
        Signal signal = List.of(Signal.REVERSAL, Signal.INSIDE, Signal.OUTSIDE).get(which);
        return computed(membrane, stated -> stated.patch().ion(pool, signal));
      }
    }
    List<Group.Slot> slots = new ArrayList<>();
    for (int member = 0; member < membrane.group.members.size(); member++) {
      slots.add(new Group.Slot(membrane.group, member, membrane.row));
    }
    site.points.forEach(point -> slots.add(Objects.requireNonNull(point.slot)));
    for (Group.Slot slot : slots) {
      String prefix = slot.group().members.get(slot.member()).name + ".";
      if (name.startsWith(prefix)) {
        return ofMember(slot, name.substring(prefix.length()));
      }
    }
    double[] named = equations.numbers.evaluate(Quantity.named(name));
    return (time, y) -> named;
  }

  private BiFunction<Double, DMatrixRMaj, double[]> ofMember(Group.Slot slot, String variable) {
    LocalEquations local = equations.local(slot.group(), slot.row());
    Member member = slot.group().members.get(slot.member());
    Mechanism mechanism = member.profile.mechanism();
    int parameter =
        mechanism.parameters().stream().map(Object::toString).toList().indexOf(variable);
    int state = mechanism.states().stream().map(Object::toString).toList().indexOf(variable);
    if (state >= 0) {
      int unknown = local.unknown(member.states.get(state));
      return unknown >= 0
          ? (time, y) -> ModelEquations.row(y, unknown)
          : computed(local, stated -> stated.patch().states.get(slot.member()).get(state));
    }
    if (parameter < 0 && variable.endsWith(".tau")) {
      int gate = mechanism.states().stream().map(each -> each + ".tau").toList().indexOf(variable);
      return computed(local, stated -> stated.patch().timeConstant(slot.member(), gate));
    }
    if (parameter < 0 && variable.equals("i")) {
      return computed(local, stated -> stated.members().get(slot.member()).total());
    }
    Column fixed = parameter >= 0 ? member.parameters.get(parameter) : member.weight;
    return (time, y) -> local.fixed(fixed);
  }

  private BiFunction<Double, DMatrixRMaj, double[]> computed(
      LocalEquations local, Function<LocalEquations.Stated<Taylor>, Taylor> formula) {
    return (time, y) ->
        Structures.parts(
            formula.apply(
                local.onStructures(
                    equations.numbers.blank(time, 0),
                    position -> ModelEquations.row(y, local.unknowns.get(position)))));
  }
}

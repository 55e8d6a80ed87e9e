package org.dualcable.solver.internal.equations;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.dualcable.ad.internal.Expr;
import org.dualcable.mechanisms.internal.Signal;
import org.dualcable.solver.Probe;
import org.dualcable.solver.internal.equations.Equations.Reading;
import org.dualcable.solver.internal.formulas.Patch;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.IonPool;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Site;

/** Records what a probe reads, for {@link Equations}. */
final class ProbeRecorder {
  private final Plan plan;
  private final Variables variables;

  ProbeRecorder(Plan plan, Variables variables) {
    this.plan = plan;
    this.variables = variables;
  }

  Reading read(Probe probe) {
    Site site = plan.assembly.locate(probe.place(), probe);
    Group membrane = Objects.requireNonNull(site.group);
    int row = site.index - membrane.nodes[0];
    Patch<Expr> patch = variables.patch(membrane);
    Map<String, Expr> shared = new HashMap<>(Map.of("v", patch.voltage));
    for (IonPool pool : membrane.pools.values()) {
      String ion = pool.ion.name();
      shared.put("i" + ion, patch.sum(patch.currents(), pool));
      shared.put("e" + ion, patch.ion(pool, Signal.REVERSAL));
      shared.put(ion + "i", patch.ion(pool, Signal.INSIDE));
      shared.put(ion + "o", patch.ion(pool, Signal.OUTSIDE));
    }
    Expr found = shared.get(probe.variable());
    if (found != null) {
      return new Reading(plan.groups.indexOf(membrane), row, found);
    }
    List<Group.Slot> slots = new ArrayList<>();
    membrane.members.forEach(member -> slots.add(new Group.Slot(membrane, slots.size(), row)));
    site.points.forEach(point -> slots.add(Objects.requireNonNull(point.slot)));
    for (Group.Slot slot : slots) {
      found = readable(slot).get(probe.variable());
      if (found != null) {
        return new Reading(plan.groups.indexOf(slot.group()), slot.row(), found);
      }
    }
    return new Reading(
        plan.groups.indexOf(membrane), row, Expr.variable(Equations.named(probe.variable())));
  }

  private Map<String, Expr> readable(Group.Slot slot) {
    Member member = slot.group().members.get(slot.member());
    Map<String, Expr> own = new HashMap<>();
    own.put(
        member.name + ".i", variables.patch(slot.group()).currents().get(slot.member()).total());
    own.put(member.name + ".weight", variables.read(member.weight));
    for (List<Column> columns : List.of(member.states, member.parameters)) {
      columns.forEach(column -> own.put(variables.of(column).name(), variables.read(column)));
    }
    return own;
  }
}

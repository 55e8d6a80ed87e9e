package org.dualcable.solver.internal.run;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Instance;
import org.dualcable.solver.internal.plan.IonPool;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Site;
import org.dualcable.solver.internal.support.Gaussian;

/**
 * A simulation's states in an order that only the model decides, so that checkpoints outlive
 * changes to how the engines group and number things: by cell, by node, the voltage, each
 * mechanism's states by the mechanism's name, and the ion currents by the ion's.
 */
final class Inventory {
  record Item(Column column, int row) {}

  final List<Site> sites = new ArrayList<>();
  final List<Item> states = new ArrayList<>();

  /** Covers the structure, and the numbers written into the model to a float's precision. */
  long fingerprint;

  Inventory(Plan plan) {
    note(plan.settings.dt(), plan.settings.integrator().name(), plan.lanes.count);
    note(plan.lanes.parameters, plan.model.parameters().keySet(), plan.model.constants().keySet());
    note(plan.wiring.connections.size(), plan.wiring.trains.size());
    plan.assembly.sites.forEach(sites::addAll);
    for (Site site : sites) {
      Group group = Objects.requireNonNull(site.group);
      int row = site.index - group.nodes[0];
      states.add(new Item(plan.voltage, site.index));
      note(
          site.cellName,
          site.node.cable.name,
          site.node.area,
          site.setting(Cell.Property.CM, "", 1));
      List<Instance> instances = new ArrayList<>(site.stack);
      instances.addAll(site.points);
      instances.sort(Comparator.comparing(instance -> instance.setup.name()));
      for (Instance instance : instances) {
        Group.Slot slot =
            instance.isPoint()
                ? Objects.requireNonNull(instance.slot)
                : new Group.Slot(group, site.stack.indexOf(instance), row);
        addStates(instance, slot);
      }
      for (IonPool pool : new TreeMap<>(group.pools).values()) {
        if (pool.total != null) {
          states.add(new Item(pool.total, row));
        }
      }
    }
  }

  private void addStates(Instance instance, Group.Slot slot) {
    Member member = slot.group().members.get(slot.member());
    note(member.name, instance.weight, instance.delay);
    instance.setup.values().forEach(this::note);
    for (int i = 0; i < member.states.size(); i++) {
      note(member.stateName(i));
      states.add(new Item(member.states.get(i), slot.row()));
    }
  }

  /** Only the hash codes of strings, numbers and collections of them, which Java specifies. */
  private void note(Object... parts) {
    for (Object part : parts) {
      if (part instanceof Quantity quantity) {
        part =
            quantity.isNumber()
                ? (float) quantity.value(unused -> 0)
                : Set.copyOf(quantity.names());
      }
      fingerprint = Gaussian.mix(fingerprint + part.hashCode());
    }
  }
}

package org.dualcable.solver.internal.plan;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.support.Gaussian;

/**
 * A simulation's states in an order that only the model decides, so that checkpoints outlive
 * changes to how the engines group and number things: by cell, by node, the voltage, each
 * mechanism's states by the mechanism's name, and the ion currents by the ion's.
 */
public final class Inventory {
  /**
   * One entry of a column.
   *
   * @param isShared whether an earlier item is the same entry, since synapses share it. That one is
   *     written as the whole and this as 0, and what is read for it is added
   */
  public record Item(Column column, int row, boolean isShared) {
    public Item(Column column, int row) {
      this(column, row, false);
    }
  }

  public final List<Site> sites = new ArrayList<>();
  public final List<Item> states = new ArrayList<>();

  /** The columns that are set from outside, in the same order. */
  private final List<Item> inputs = new ArrayList<>();

  /** Covers the structure, and the numbers written into the model to a float's precision. */
  public long fingerprint;

  /** For a simulation with this step or tolerance. */
  public Inventory(Plan plan, double resolution) {
    RunSettings settings = plan.settings;

    note(
        resolution,
        settings.isAdaptive() ? "ADAPTIVE" : settings.integrator().name(),
        plan.lanes.count);
    if (settings.slidingGrid()) {
      note("sliding");
    }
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
      if (site.points.stream().anyMatch(point -> point.leader != null)) {
        instances.sort(Comparator.comparingInt(instance -> instance.position));
      }
      instances.sort(Comparator.comparing(instance -> instance.setup.name()));
      for (Instance instance : instances) {
        Group.Slot slot =
            instance.isPoint() || instance.peer != null
                ? Objects.requireNonNull(instance.slot)
                : new Group.Slot(group, site.stack.indexOf(instance), row);
        addStates(instance, slot);
        for (Instance mirror : instance.mirrors) {
          addStates(mirror, Objects.requireNonNull(mirror.slot));
        }
        if (!instance.mirrors.isEmpty()) {
          addTotals(slot.group(), slot.row());
        }
      }
      addTotals(group, row);
    }
  }

  private void addTotals(Group group, int row) {
    for (IonPool pool : new TreeMap<>(group.pools).values()) {
      if (pool.total != null) {
        states.add(new Item(pool.total, row));
      }
    }
  }

  public List<Item> statesAndInputs() {
    return Stream.concat(states.stream(), inputs.stream()).toList();
  }

  private void addStates(Instance instance, Group.Slot slot) {
    Member member = slot.group().members.get(slot.member());
    note(member.name, instance.weight, instance.delay);
    instance.setup.values().forEach(this::note);
    member.inputs().forEach(column -> inputs.add(new Item(column, slot.row())));
    for (int i = 0; i < member.states.size(); i++) {
      note(member.stateName(i));
      states.add(new Item(member.states.get(i), slot.row(), instance.leader != null));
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

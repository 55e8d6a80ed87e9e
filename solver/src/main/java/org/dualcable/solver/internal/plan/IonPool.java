package org.dualcable.solver.internal.plan;

import java.util.List;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.internal.IonDefaults;
import org.dualcable.solver.Cell;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.internal.mesh.Cable;
import org.jspecify.annotations.Nullable;

/** One ion in a group of compartments. */
public final class IonPool {
  public final Ion ion;
  public final Column reversal;

  /** The concentrations, or their starting values where a state holds them. */
  public final Column inside;

  public final Column outside;
  public final Group.@Nullable StateRef insideState;
  public final Group.@Nullable StateRef outsideState;

  /** The state that is the reversal potential, where a mechanism writes that. */
  public final Group.@Nullable StateRef reversalState;

  public final boolean nernst;

  /** The total current of the last voltage step, kept only if a mechanism reads it. */
  public final @Nullable Column total;

  IonPool(Ion ion, List<Instance> stack, List<Site> sites, int count, Columns columns) {
    this.ion = ion;
    reversal = setting(columns, sites, Cell.Property.REVERSAL, ion, IonDefaults.reversal(ion));
    inside = setting(columns, sites, Cell.Property.INSIDE, ion, IonDefaults.inside(ion));
    outside = setting(columns, sites, Cell.Property.OUTSIDE, ion, IonDefaults.outside(ion));
    insideState = holder(stack, instance -> concentration(instance, false));
    outsideState = holder(stack, instance -> concentration(instance, true));
    reversalState =
        holder(stack, instance -> instance.profile.reversalStates().getOrDefault(ion, -1));
    Cell.Property rule = rule(sites.get(0).node.cable, ion);
    boolean concentrationsMatter =
        insideState != null
            || outsideState != null
            || stack.stream().anyMatch(i -> i.profile.concentrationIons().contains(ion));
    nernst =
        rule == Cell.Property.NERNST
            || (rule == Cell.Property.REVERSAL
                && reversalState == null
                && concentrationsMatter
                && stack.stream().anyMatch(i -> i.profile.nernstIons().contains(ion)));
    boolean read = stack.stream().anyMatch(i -> i.profile.totalsRead().contains(ion));
    total = read ? columns.add(Column.Kind.STATE, count) : null;
  }

  /** The last word on the ion's potential on a cable. */
  static Cell.Property rule(Cable cable, Ion ion) {
    Cell.Property rule = Cell.Property.REVERSAL;
    for (Cell.Setting setting : cable.settings) {
      Cell.Property property = setting.property();
      if (setting.ion().equals(ion.name())
          && property != Cell.Property.INSIDE
          && property != Cell.Property.OUTSIDE) {
        rule = property;
      }
    }
    return rule;
  }

  /** The ions on a cable that need a {@link StartingNernst} beside these mechanisms. */
  static List<Ion> heldFromStart(Cable cable, List<Instance> stack) {
    return stack.stream()
        .flatMap(instance -> instance.profile.ions().stream())
        .distinct()
        .filter(ion -> rule(cable, ion) == Cell.Property.NERNST_AT_START)
        .filter(ion -> stack.stream().noneMatch(i -> i.profile.reversalStates().containsKey(ion)))
        .toList();
  }

  private static Column setting(
      Columns columns, List<Site> sites, Cell.Property property, Ion ion, double otherwise) {
    return columns.fixed(
        sites, Function.identity(), site -> site.setting(property, ion.name(), otherwise));
  }

  /** The index of the instance's state that is this concentration, or -1. */
  private int concentration(Instance instance, boolean isOutside) {
    List<State> states = instance.setup.mechanism().states();
    for (int i = 0; i < states.size(); i++) {
      if (states.get(i).ion().filter(ion::equals).isPresent()
          && states.get(i).isOutside() == isOutside) {
        return i;
      }
    }
    return -1;
  }

  private static Group.@Nullable StateRef holder(
      List<Instance> stack, ToIntFunction<Instance> stateOf) {
    Group.StateRef found = null;
    for (int member = 0; member < stack.size(); member++) {
      Instance instance = stack.get(member);
      int state = stateOf.applyAsInt(instance);
      if (state >= 0 && found != null) {
        throw new ModelException(
            instance.subject,
            "%s and %s both set %s in one compartment"
                .formatted(
                    stack.get(found.member()).setup.name(),
                    instance.setup.name(),
                    instance.setup.mechanism().states().get(state)));
      } else if (state >= 0) {
        found = new Group.StateRef(member, state);
      }
    }
    return found;
  }
}

package org.dualcable.solver.internal.plan;

import java.util.List;
import java.util.function.Function;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.internal.IonDefaults;
import org.dualcable.solver.Cell;
import org.dualcable.solver.ModelException;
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
  public final boolean nernst;

  /** The total current of the last voltage step, kept only if a mechanism reads it. */
  public final @Nullable Column total;

  IonPool(Ion ion, List<Site> sites, int count, Columns columns) {
    this.ion = ion;
    List<Instance> stack = sites.get(0).stack;
    reversal = setting(columns, sites, Cell.Property.REVERSAL, ion, IonDefaults.reversal(ion));
    inside = setting(columns, sites, Cell.Property.INSIDE, ion, IonDefaults.inside(ion));
    outside = setting(columns, sites, Cell.Property.OUTSIDE, ion, IonDefaults.outside(ion));
    insideState = holder(stack, ion, false);
    outsideState = holder(stack, ion, true);
    boolean concentrationsMatter =
        insideState != null
            || outsideState != null
            || stack.stream().anyMatch(i -> i.profile.concentrationIons().contains(ion));
    nernst =
        askedForNernst(sites.get(0), ion)
            || (concentrationsMatter
                && stack.stream().anyMatch(i -> i.profile.nernstIons().contains(ion)));
    boolean read = stack.stream().anyMatch(i -> i.profile.totalsRead().contains(ion));
    total = read ? columns.add(Column.Kind.STATE, count) : null;
  }

  /** Whether the last word on the ion's potential at this site is Nernst. */
  static boolean askedForNernst(Site site, Ion ion) {
    boolean asked = false;
    for (Cell.Setting setting : site.node.cable.settings) {
      if (setting.ion().equals(ion.name())) {
        asked =
            setting.property() == Cell.Property.NERNST
                || (asked && setting.property() != Cell.Property.REVERSAL);
      }
    }
    return asked;
  }

  private static Column setting(
      Columns columns, List<Site> sites, Cell.Property property, Ion ion, double otherwise) {
    return columns.fixed(
        sites, Function.identity(), site -> site.setting(property, ion.name(), otherwise));
  }

  private static Group.@Nullable StateRef holder(List<Instance> stack, Ion ion, boolean outside) {
    Group.StateRef found = null;
    for (int member = 0; member < stack.size(); member++) {
      List<State> states = stack.get(member).setup.mechanism().states();
      for (int i = 0; i < states.size(); i++) {
        if (states.get(i).ion().filter(ion::equals).isPresent()
            && states.get(i).isOutside() == outside) {
          if (found != null) {
            throw new ModelException(
                stack.get(member).subject,
                "%s and %s both set %s in one compartment"
                    .formatted(
                        stack.get(found.member()).setup.name(),
                        stack.get(member).setup.name(),
                        states.get(i)));
          }
          found = new Group.StateRef(member, i);
        }
      }
    }
    return found;
  }
}

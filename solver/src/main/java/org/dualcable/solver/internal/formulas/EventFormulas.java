package org.dualcable.solver.internal.formulas;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.internal.StatedEvent;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Plan;
import org.jspecify.annotations.Nullable;

/** What a threshold event or an arriving spike does. Each formula is given the time. */
public final class EventFormulas {
  private enum Part {
    EXCESS,
    FIRING,
    ARRIVAL
  }

  private final Group group;
  private final @Nullable ContinuousForm form;
  private final double dt;

  /** For a group on fixed steps or, with its continuous form, on adaptive ones. */
  public EventFormulas(Plan plan, Group group, @Nullable ContinuousForm form) {
    this.group = group;
    this.form = form;
    dt = form == null ? plan.settings.dt() : 0;
  }

  /** A threshold event's quantity less its level. */
  public RowFormula excess(int member, int event) {
    return new Formula(Part.EXCESS, member, event);
  }

  /** The member's states after a threshold event, then the voltage, and the refractory time. */
  public RowFormula firing(int member, int event) {
    return new Formula(Part.FIRING, member, event);
  }

  /** The member's states after a spike has arrived. */
  public RowFormula arrival(int member) {
    return new Formula(Part.ARRIVAL, member, 0);
  }

  private final class Formula implements RowFormula {
    private final Part part;
    private final int position;
    private final int index;

    Formula(Part part, int position, int index) {
      this.part = part;
      this.position = position;
      this.index = index;
    }

    @Override
    public <T extends Real<T>> List<T> apply(Function<Column, T> read, List<T> given) {
      Patch<T> patch = new Patch<>(group, read, given.get(0), dt);
      if (form != null) {
        form.evaluate(patch);
      }
      Member member = group.members.get(position);
      List<T> states = patch.states.get(position);
      if (part == Part.ARRIVAL) {
        return member.dynamics.receive(patch.around(member), states);
      }
      StatedEvent<T> event = member.dynamics.events(patch.around(member), states).get(index);
      if (part == Part.EXCESS) {
        return List.of(event.excess());
      }
      List<T> after = new ArrayList<>(states);
      event.states().forEach(after::set);
      after.add(event.voltage().orElse(patch.voltage));
      after.add(event.refractoryTime().orElse(patch.voltage.constant(0)));
      return after;
    }
  }
}

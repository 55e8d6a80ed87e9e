package org.dualcable.solver.internal.adaptive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.compiled.ArrayStore;
import org.dualcable.solver.internal.compiled.Layout;
import org.dualcable.solver.internal.compiled.RowFunction;
import org.dualcable.solver.internal.engine.ConnectionView;
import org.dualcable.solver.internal.formulas.EventFormulas;
import org.dualcable.solver.internal.formulas.RowFormula;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Threshold;

/**
 * Applies the events that are due to the working point.
 *
 * <p>A set of gap-coupled cells can be on the grid of one cause at a time. Events of other causes
 * wait for the next short step, and a waiting switch has its mechanism's time held back.
 */
final class Jumps {
  private final BdfProgram program;
  private final Plan plan;
  private final ArrayStore store;
  private final Agenda agenda;
  private final ConnectionView connections;
  private final Map<Object, RowFunction> functions = new HashMap<>();

  Jumps(BdfProgram program, ArrayStore store, Agenda agenda) {
    this.program = program;
    this.store = store;
    this.agenda = agenda;
    plan = program.plan;
    connections = new ConnectionView(store, plan.wiring);
  }

  /**
   * Applies the events before {@code horizon}, the time at which the next step reads its inputs.
   *
   * @param afresh whether the rates are not known, so that only fixed events can be applied
   * @return by leader, an event whose grid that set is now on
   */
  Map<Integer, Event> apply(double horizon, boolean afresh, Consumer<Spike> listener) {
    Map<Integer, Event> joined = new HashMap<>();
    for (int cell = 0; afresh && cell < program.slide.leaders.length; cell++) {
      join(
          joined,
          cell,
          new Event(Event.Kind.SWITCH, -1, horizon, new double[plan.lanes.count], Event.FIXED));
    }
    List<Event> waiting = new ArrayList<>();
    agenda.announce(horizon, listener);
    while (Agenda.next(agenda.breaks) < horizon) {
      Event event = agenda.breaks.remove();
      if (join(joined, plan.sites.get(node(event)).cell, event).cause() == event.cause()) {
        apply(event);
        agenda.announce(horizon, listener);
      } else {
        waiting.add(event);
      }
    }
    for (Event event : waiting) {
      agenda.add(event);
      if (event.kind() == Event.Kind.SWITCH) {
        offsetTime(
            event, Math.min(offset(event), event.time() - History.inputLead(horizon) - horizon));
      }
    }
    program.gather(store.m);
    return joined;
  }

  /** Lets the mechanisms of the waiting switches see the true time again. */
  void releaseTimes(double horizon) {
    if (Agenda.next(agenda.breaks) < horizon) {
      for (Event event : agenda.breaks) {
        if (event.kind() == Event.Kind.SWITCH) {
          offsetTime(event, 0);
        }
      }
    }
  }

  private Event join(Map<Integer, Event> joined, int cell, Event event) {
    return joined.computeIfAbsent(
        program.slide.leaders[cell],
        leader -> {
          program.slide.joinEvent(store.m, leader, event.tangents());
          return event;
        });
  }

  private int node(Event event) {
    return switch (event.kind()) {
      case SWITCH -> agenda.switches.get(event.target()).node();
      case FIRING -> program.watchers.thresholds.get(event.target()).node();
      case ARRIVAL -> {
        Group.Slot slot = plan.wiring.connections.get(event.target());
        yield slot.group().nodes[slot.row()];
      }
      default -> event.target();
    };
  }

  private void apply(Event event) {
    switch (event.kind()) {
      case ARRIVAL -> {
        Group.Slot slot = plan.wiring.connections.get(event.target());
        setStates(slot, event, member(slot), formulas -> formulas.arrival(slot.member()));
      }
      case FIRING -> fire(program.watchers.thresholds.get(event.target()), event);
      case RELEASE -> store.m[program.vectors.holds + event.target()]--;
      default -> {} // A switch happens by itself, as the time passes it.
    }
  }

  private void fire(Threshold threshold, Event event) {
    Group.Slot slot = threshold.slot();
    RowFunction after =
        setStates(
            slot,
            event,
            threshold.kind(),
            formulas -> formulas.firing(slot.member(), threshold.event()));
    int states = member(slot).states.size();
    set(plan.voltage, threshold.node(), after, states);
    if (after.value(states + 1) > 0) {
      double[] tangents = after.tangents(states + 1);
      Arrays.setAll(tangents, lane -> tangents[lane] + event.tangents()[lane]);
      store.m[program.vectors.holds + threshold.node()]++;
      agenda.add(
          new Event(
              Event.Kind.RELEASE,
              threshold.node(),
              event.time() + after.value(states + 1),
              tangents,
              agenda.newCause()));
    }
    int detector = threshold.emitsSpike() ? plan.wiring.eventDetector(threshold.node()) : -1;
    if (detector >= 0) {
      agenda.add(
          new Event(Event.Kind.SPIKE, detector, event.time(), event.tangents(), event.cause()));
    }
  }

  private RowFunction setStates(
      Group.Slot slot, Event event, Object kind, Function<EventFormulas, RowFormula> formula) {
    RowFunction after =
        functions.computeIfAbsent(
            kind,
            unused ->
                new RowFunction(
                    formula.apply(program.watchers.formulas(slot.group())),
                    1,
                    plan.lanes.count,
                    plan.settings.backend()));
    after.give(0, event.time(), event.tangents());
    boolean isArrival = event.kind() == Event.Kind.ARRIVAL;
    after.evaluate(isArrival ? connections.of(event.target()) : store, slot.row());
    List<Column> states = member(slot).states;
    for (int i = 0; i < states.size(); i++) {
      set(states.get(i), slot.row(), after, i);
    }
    return after;
  }

  private void set(Column column, int row, RowFunction function, int output) {
    Layout layout = program.vectors.layout;
    store.drive(column, row, function.value(output));
    for (int lane = 0; lane < plan.lanes.count; lane++) {
      store.m[layout.rows(column) + row * layout.width + lane] = function.tangent(output, lane);
    }
  }

  private double offset(Event event) {
    Group.Slot slot = agenda.switches.get(event.target()).slot();
    return store.value(Objects.requireNonNull(member(slot).timeOffset), slot.row());
  }

  private void offsetTime(Event event, double offset) {
    Group.Slot slot = agenda.switches.get(event.target()).slot();
    store.drive(Objects.requireNonNull(member(slot).timeOffset), slot.row(), offset);
  }

  private static Member member(Group.Slot slot) {
    return slot.group().members.get(slot.member());
  }
}

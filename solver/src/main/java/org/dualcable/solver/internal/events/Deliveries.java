package org.dualcable.solver.internal.events;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.dualcable.ad.Real;
import org.dualcable.solver.internal.compiled.RowFunction;
import org.dualcable.solver.internal.engine.ConnectionView;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.engine.NumberType;
import org.dualcable.solver.internal.formulas.Formulas;
import org.dualcable.solver.internal.formulas.RowFormula;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Threshold;
import org.dualcable.solver.internal.plan.Wiring;
import org.dualcable.solver.internal.stimuli.StepFraction;
import org.jspecify.annotations.Nullable;

/**
 * Applies arriving spikes to their synapses.
 *
 * <p>An arrival within a step is shared between the step's two edges, by how near it is to each.
 * The result is then continuous in the arrival time, and its derivative is the true one. States
 * that schedule threshold events jump whole, at the first edge.
 *
 * <p>All of that is differentiated at a fixed time. A grid that slides by τ takes the rates x' from
 * differences of the last steps, so it must see the jumps through the same differences: during step
 * n, a synapse's row also holds τ (3 b(n) - b(n - 1)) / (2 dt), where b is its jump before a step.
 * Each row then gains just the x' τ that its samples lose again.
 */
final class Deliveries<T extends Real<T>> {
  /** An arrived spike of whose jump the fraction {@code done} has been applied. */
  private record Delivery<T>(int connection, T arrival, List<T> jump, T done) {}

  /** A member's jump, and those of its states that take it whole. */
  private record Receiver(RowFunction jump, BitSet whole) {}

  private final List<Delivery<T>> open = new ArrayList<>();

  /** By node with a threshold event: when the last spike that acts in this step arrived. */
  private final Map<Integer, T> arrivals = new HashMap<>();

  private final Map<Member, Receiver> receivers = new IdentityHashMap<>();
  private final Plan plan;
  private final Formulas formulas;
  private final Wiring wiring;
  private final GridShift grid;
  private final Engine<T> engine;
  private final ConnectionView connections;
  private final NumberType<T> numbers;
  private final double dt;
  private final boolean hasThresholds;

  Deliveries(Plan plan, Formulas formulas, Engine<T> engine, GridShift grid) {
    this.plan = plan;
    this.formulas = formulas;
    this.engine = engine;
    this.grid = grid;
    wiring = plan.wiring;
    connections = new ConnectionView(grid.atFixedTime(), wiring);
    numbers = engine.numbers();
    dt = plan.settings.dt();
    hasThresholds = !Threshold.of(plan).isEmpty();
  }

  void copyFrom(Deliveries<T> other) {
    open.addAll(other.open);
  }

  void clear() {
    open.clear();
  }

  /** Takes a spike that arrives at a connection in the step from {@code start}. */
  void add(int connection, T time, double start) {
    Group.Slot slot = wiring.connections.get(connection);
    Member member = member(slot);
    Receiver receiver = receivers.computeIfAbsent(member, unused -> receiver(slot));
    grid.noteArrival(cell(slot));
    int count = member.states.size();
    // A jump that adds up does not depend on the states, which are then given as 0.
    for (int i = 0; !member.profile.superposes() && i <= count; i++) {
      T given = i < count ? stateOnceDelivered(connection, i) : time;
      receiver.jump.give(i, numbers.value(given), numbers.tangents(given));
    }
    receiver.jump.give(count + 1, start);
    receiver.jump.evaluate(connections.of(connection), slot.row());
    List<T> jump = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      jump.add(numbers.make(receiver.jump.value(i), receiver.jump.tangents(i)));
      if (receiver.whole.get(i)) {
        change(slot, i, jump.set(i, numbers.zero));
      }
    }
    open.add(new Delivery<>(connection, time, jump, numbers.zero));
  }

  private T stateOnceDelivered(int connection, int index) {
    Group.Slot slot = wiring.connections.get(connection);
    T state = numbers.read(grid.atFixedTime(), member(slot).states.get(index), slot.row());
    for (Delivery<T> earlier : open) {
      if (earlier.connection == connection) {
        state = state.add(earlier.jump.get(index).mul(earlier.done.subFrom(1)));
      }
    }
    return state;
  }

  /** Its function is given the member's states, the time of arrival and the start of the step. */
  private Receiver receiver(Group.Slot slot) {
    int count = member(slot).states.size();
    RowFormula jump =
        new RowFormula() {
          @Override
          public <N extends Real<N>> List<N> apply(Function<Column, N> read, List<N> given) {
            return formulas.jump(
                slot, read, given.subList(0, count), given.get(count + 1), given.get(count));
          }
        };
    BitSet whole = new BitSet();
    for (int state = 0; state < count; state++) {
      Group.StateRef own = new Group.StateRef(slot.member(), state);
      whole.set(
          state,
          member(slot).profile.schedulesEvents(state)
              && slot.group().members.stream().noneMatch(other -> other.links.contains(own)));
    }
    return new Receiver(
        new RowFunction(jump, count + 2, numbers.width, plan.settings.backend()), whole);
  }

  /** Applies the part of each jump that belongs to the step from {@code start}. */
  void apply(double start) {
    if (hasThresholds) {
      arrivals.clear();
    }
    for (int i = 0; i < open.size(); i++) {
      Delivery<T> delivery = open.get(i);
      if (numbers.value(delivery.done) == 1 && isBefore(delivery, start - dt)) {
        continue;
      }
      Group.Slot slot = wiring.connections.get(delivery.connection);
      T done =
          isBefore(delivery, start)
              ? numbers.zero.constant(1)
              : fractionAfter(delivery.arrival, start + dt);
      if (hasThresholds && numbers.value(done) > numbers.value(delivery.done)) {
        arrivals.put(slot.group().nodes[slot.row()], delivery.arrival);
      }
      T share = done.sub(delivery.done);
      for (int state = 0; state < delivery.jump.size(); state++) {
        change(slot, state, delivery.jump.get(state).mul(share));
      }
      open.set(i, new Delivery<>(delivery.connection, delivery.arrival, delivery.jump, done));
    }
  }

  /** Adds the jumps' rates in the step from {@code start}, times τ and a sign, to their rows. */
  void addMotion(double start, double sign) {
    for (int i = 0; i < open.size(); i++) {
      Delivery<T> delivery = open.get(i);
      Group.Slot slot = wiring.connections.get(delivery.connection);
      double[] shift = grid.shiftOf(cell(slot));
      if (shift != null) {
        double age = (start - numbers.value(delivery.arrival)) / dt;
        double rate = (1.5 * clamp(age + 1) - 2 * clamp(age) + 0.5 * clamp(age - 1)) / dt;
        T motion = numbers.make(0, shift);
        for (int state = 0; state < delivery.jump.size(); state++) {
          double jump = numbers.value(delivery.jump.get(state));
          engine.add(member(slot).states.get(state), slot.row(), motion.mul(sign * rate * jump));
        }
      }
    }
  }

  private static double clamp(double share) {
    return Math.max(0, Math.min(1, share));
  }

  /**
   * Forgets what no step after the one from {@code start} needs. Rates look one step further back.
   */
  void dropFinished(double start) {
    if (!open.isEmpty()) {
      double time = plan.settings.slidingGrid() ? start - dt : start;
      open.removeIf(delivery -> isBefore(delivery, time));
    }
  }

  private boolean isBefore(Delivery<T> delivery, double edge) {
    return (edge + dt - numbers.value(delivery.arrival)) * (1 / dt) > 1 + StepFraction.TIE;
  }

  private T fractionAfter(T arrival, double end) {
    double share = (end - numbers.value(arrival)) * (1 / dt);
    // Most are clear of the edges, and need none of the rules for those.
    return share > StepFraction.TIE && share < 1 - StepFraction.TIE
        ? arrival.subFrom(end).mul(1 / dt)
        : StepFraction.fractionAfter(arrival, arrival.constant(end), arrival.constant(dt));
  }

  /** Applies the rest of what has arrived at a synapse, so that its event sees all of it. */
  void complete(Group.Slot slot) {
    for (Iterator<Delivery<T>> all = open.iterator(); all.hasNext(); ) {
      Delivery<T> delivery = all.next();
      if (wiring.connections.get(delivery.connection).equals(slot)) {
        for (int i = 0; i < delivery.jump.size(); i++) {
          change(slot, i, delivery.jump.get(i).mul(delivery.done.subFrom(1)));
        }
        all.remove();
      }
    }
  }

  /**
   * When the spike arrived that has changed a node's states at the start of this step, if one has,
   * on its grid.
   */
  @Nullable T arrivalAt(int node) {
    T arrival = arrivals.get(node);
    return arrival == null ? null : grid.toClock(numbers, arrival, plan.cells[node], -1);
  }

  private void change(Group.Slot slot, int index, T change) {
    Column column = member(slot).states.get(index);
    engine.add(column, slot.row(), change);
    grid.noteJump(column, slot.row(), numbers.value(change));
  }

  private int cell(Group.Slot slot) {
    return plan.cells[slot.group().nodes[slot.row()]];
  }

  private static Member member(Group.Slot slot) {
    return slot.group().members.get(slot.member());
  }

  void write(DataOutputStream out) throws IOException {
    out.writeInt(open.size());
    for (Delivery<T> delivery : open) {
      out.writeInt(delivery.connection);
      numbers.write(out, delivery.arrival);
      numbers.write(out, delivery.done);
      out.writeInt(delivery.jump.size());
      for (T part : delivery.jump) {
        numbers.write(out, part);
      }
    }
  }

  void read(DataInputStream in) throws IOException {
    open.clear();
    for (int count = in.readInt(); count > 0; count--) {
      int connection = in.readInt();
      T arrival = numbers.read(in);
      T done = numbers.read(in);
      List<T> jump = new ArrayList<>();
      for (int parts = in.readInt(); parts > 0; parts--) {
        jump.add(numbers.read(in));
      }
      open.add(new Delivery<>(connection, arrival, jump, done));
    }
  }
}

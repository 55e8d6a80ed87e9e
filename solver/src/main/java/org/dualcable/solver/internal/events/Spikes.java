package org.dualcable.solver.internal.events;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import java.util.function.Function;
import org.dualcable.ad.Real;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.compiled.RowFunction;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.engine.NumberType;
import org.dualcable.solver.internal.formulas.Formulas;
import org.dualcable.solver.internal.formulas.RowFormula;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Wiring;
import org.dualcable.solver.internal.stimuli.StepFraction;
import org.jspecify.annotations.Nullable;

/**
 * Detects, delays and delivers spikes. A spike's time is a dual number all the way.
 *
 * <p>An arrival within a step is shared between the step's two edges, by how near it is to each.
 * The result is then continuous in the arrival time, and its derivative is the true one. States
 * that schedule threshold events jump whole, at the first edge.
 */
public final class Spikes<T extends Real<T>> {
  /** A spike on its way to a connection or, with a negative target, yet to leave train ~target. */
  private record Event<T>(double due, long order, int target, T time) {}

  /** An arrived spike of whose jump the fraction {@code done} has been applied. */
  private record Delivery<T>(int connection, T arrival, List<T> jump, T done) {}

  private final PriorityQueue<Event<T>> queue =
      new PriorityQueue<>(
          Comparator.<Event<T>>comparingDouble(Event::due).thenComparingLong(Event::order));
  private final List<Delivery<T>> deliveries = new ArrayList<>();
  private long issued;

  /**
   * By node with a threshold event: when the last spike that acts in this step arrived, on its
   * grid.
   */
  private final Map<Integer, T> arrivals = new HashMap<>();

  private final Plan plan;
  private final Formulas formulas;
  private final Wiring wiring;
  private final GridShift grid;
  private final Map<Member, RowFunction> jumps = new HashMap<>();
  private final Engine<T> engine;
  private final NumberType<T> numbers;
  private final double dt;

  public Spikes(Plan plan, Formulas formulas, Engine<T> engine, GridShift grid) {
    this.grid = grid;
    this.formulas = formulas;
    this.plan = plan;
    this.engine = engine;
    wiring = plan.wiring;
    numbers = engine.numbers();
    dt = plan.settings.dt();
  }

  public void copyFrom(Spikes<T> other) {
    queue.addAll(other.queue);
    deliveries.addAll(other.deliveries);
    issued = other.issued;
  }

  public void restart(NamedValues values) {
    queue.clear();
    deliveries.clear();
    issued = 0;
    for (int train = 0; train < wiring.trains.size(); train++) {
      for (Quantity time : wiring.trains.get(train).times()) {
        enqueue(~train, numbers.evaluate(values, time, -1));
      }
    }
  }

  /** Replaces what some trains have yet to give, after so many steps from time 0. */
  private void reschedule(BitSet trains, NamedValues values, long steps) {
    boolean hasStepped = steps + Math.round(plan.settings.settling() / dt) > 0;
    queue.removeIf(event -> event.target < 0 && trains.get(~event.target));
    for (int train : trains.stream().toArray()) {
      for (Quantity given : wiring.trains.get(train).times()) {
        T time = numbers.evaluate(values, given, -1);
        if (!hasStepped || numbers.value(time) >= horizon((steps - 1) * dt)) {
          enqueue(~train, time);
        }
      }
    }
  }

  /** Events before this time belong to the step from {@code start}. */
  private double horizon(double start) {
    return start + dt * (1 + StepFraction.TIE);
  }

  /** Applies what arrives in the step from {@code start}. */
  public void deliver(double start) {
    arrivals.clear();
    double horizon = horizon(start);
    while (!queue.isEmpty() && queue.peek().due < horizon) {
      Event<T> event = queue.poll();
      if (event.target < 0) {
        wiring
            .trains
            .get(~event.target)
            .connections()
            .forEach(to -> enqueue(to, event.time.add(delay(to))));
      } else {
        deliveries.add(arrive(event, start));
      }
    }
    if (!deliveries.isEmpty()) {
      deliveries.replaceAll(delivery -> apply(delivery, start));
      deliveries.removeIf(delivery -> numbers.value(delivery.done) == 1 && isPast(delivery, start));
    }
  }

  private boolean isPast(Delivery<T> delivery, double start) {
    return (start + dt - numbers.value(delivery.arrival)) * (1 / dt) > 1 + StepFraction.TIE;
  }

  private Delivery<T> arrive(Event<T> event, double start) {
    Group.Slot slot = wiring.connections.get(event.target);
    List<T> states = new ArrayList<>();
    member(slot).states.forEach(column -> states.add(engine.get(column, slot.row())));
    for (Delivery<T> earlier : deliveries) {
      for (int i = 0; earlier.connection == event.target && i < states.size(); i++) {
        states.set(i, states.get(i).add(earlier.jump.get(i).mul(earlier.done.subFrom(1))));
      }
    }
    RowFunction function = jumps.computeIfAbsent(member(slot), member -> jumpFunction(slot));
    states.add(onGrid(event.time, slot));
    for (int i = 0; i < states.size(); i++) {
      function.give(i, numbers.value(states.get(i)), numbers.tangents(states.get(i)));
    }
    function.give(states.size(), start);
    function.evaluate(engine, slot.row());
    List<T> jump = new ArrayList<>();
    for (int i = 0; i < member(slot).states.size(); i++) {
      jump.add(numbers.make(function.value(i), function.tangents(i)));
      if (jumpsWhole(slot, i)) {
        add(slot, i, jump.set(i, numbers.zero));
      }
    }
    return new Delivery<>(event.target, event.time, jump, numbers.zero);
  }

  private static boolean jumpsWhole(Group.Slot slot, int state) {
    return member(slot).profile.schedulesEvents(state)
        && slot.group().members.stream()
            .noneMatch(other -> other.links.contains(new Group.StateRef(slot.member(), state)));
  }

  /** Applies the rest of what has arrived at a synapse, so that its event sees all of it. */
  void complete(Group.Slot slot) {
    for (Iterator<Delivery<T>> all = deliveries.iterator(); all.hasNext(); ) {
      Delivery<T> delivery = all.next();
      if (wiring.connections.get(delivery.connection).equals(slot)) {
        for (int i = 0; i < delivery.jump.size(); i++) {
          add(slot, i, delivery.jump.get(i).mul(delivery.done.subFrom(1)));
        }
        all.remove();
      }
    }
  }

  private void add(Group.Slot slot, int index, T change) {
    Column state = member(slot).states.get(index);
    engine.set(state, slot.row(), engine.get(state, slot.row()).add(change));
  }

  /** It is given the member's states, the time of arrival and the start of the step. */
  private RowFunction jumpFunction(Group.Slot slot) {
    int count = member(slot).states.size();
    RowFormula jump =
        new RowFormula() {
          @Override
          public <N extends Real<N>> List<N> apply(Function<Column, N> read, List<N> given) {
            return formulas.jump(
                slot, read, given.subList(0, count), given.get(count + 1), given.get(count));
          }
        };
    return new RowFunction(jump, count + 2, numbers.width, plan.settings.backend());
  }

  private Delivery<T> apply(Delivery<T> delivery, double start) {
    T done =
        StepFraction.fractionAfter(
            onGrid(delivery.arrival, wiring.connections.get(delivery.connection)),
            numbers.zero.constant(start + dt),
            numbers.zero.constant(dt));
    Group.Slot slot = wiring.connections.get(delivery.connection);
    grid.noteArrival(cell(slot));
    if (slot.group().isMembrane && numbers.value(done) > numbers.value(delivery.done)) {
      arrivals.put(slot.group().nodes[slot.row()], onGrid(delivery.arrival, slot));
    }
    for (int i = 0; i < delivery.jump.size(); i++) {
      add(slot, i, delivery.jump.get(i).mul(done.sub(delivery.done)));
    }
    return new Delivery<>(delivery.connection, delivery.arrival, delivery.jump, done);
  }

  /**
   * When the spike arrived that has changed a node's states at the start of this step, if one has.
   */
  @Nullable T arrivalAt(int node) {
    return arrivals.get(node);
  }

  /** Reports the thresholds at a node that an event's jump of the voltage has crossed. */
  void detectJump(int node, double from, T time, Consumer<Spike> listener) {
    int[] nodes = wiring.previous.nodes();
    for (int i = 0; i < nodes.length; i++) {
      double threshold = engine.value(wiring.thresholds, i);
      if (nodes[i] == node
          && from < threshold
          && engine.value(plan.voltage, node) >= threshold
          && !wiring.detectors.get(i).followsEvents()) {
        emit(i, time, listener);
      }
    }
  }

  /** Finds the thresholds that were crossed in the step from {@code start}. */
  public void detect(double start, Consumer<Spike> listener) {
    int[] nodes = wiring.previous.nodes();
    for (int i = 0; i < nodes.length; i++) {
      double threshold = engine.value(wiring.thresholds, i);
      if (engine.value(plan.voltage, nodes[i]) >= threshold
          && engine.value(wiring.previous.target(), i) < threshold
          && !wiring.detectors.get(i).followsEvents()) {
        fire(i, start, listener);
      }
    }
  }

  private void fire(int index, double start, Consumer<Spike> listener) {
    Wiring.Detector detector = wiring.detectors.get(index);
    T before = engine.get(wiring.previous.target(), index);
    T rise = engine.get(plan.voltage, detector.site.index).sub(before);
    T time = engine.get(wiring.thresholds, index).sub(before).div(rise).mul(dt).add(start);
    emit(index, grid.toClock(numbers, time, detector.site.cell, 1), listener);
  }

  /** Sends and reports a detector's spike. */
  void emit(int index, T time, Consumer<Spike> listener) {
    Wiring.Detector detector = wiring.detectors.get(index);
    T sent = plan.settings.localSensitivities() ? numbers.given(time) : time;
    for (int connection : detector.connections) {
      T delay = delay(connection);
      // The step in which the spike fell has been taken, so it cannot arrive within it.
      enqueue(connection, sent.add(numbers.value(delay) < dt ? delay.constant(dt) : delay));
    }
    if (detector.reported) {
      double[] sensitivities = plan.lanes.unpack(numbers.tangents(time), detector.site.cell);
      listener.accept(new Spike(detector.site.cellName, numbers.value(time), sensitivities));
    }
  }

  private T onGrid(T time, Group.Slot slot) {
    return grid.toClock(numbers, time, cell(slot), -1);
  }

  private int cell(Group.Slot slot) {
    return plan.sites.get(slot.group().nodes[slot.row()]).cell;
  }

  private T delay(int connection) {
    Group.Slot slot = wiring.connections.get(connection);
    return engine.get(member(slot).delay, slot.row());
  }

  private void enqueue(int target, T time) {
    queue.add(new Event<>(numbers.value(time), issued++, target, time));
  }

  private static Member member(Group.Slot slot) {
    return slot.group().members.get(slot.member());
  }

  /** Writes the spikes in flight and yet to be given. */
  public void write(DataOutputStream out) throws IOException {
    out.writeLong(issued);
    out.writeInt(queue.size());
    for (Event<T> event : queue) {
      out.writeLong(event.order);
      out.writeInt(event.target);
      numbers.write(out, event.time);
    }
    out.writeInt(deliveries.size());
    for (Delivery<T> delivery : deliveries) {
      out.writeInt(delivery.connection);
      numbers.write(out, delivery.arrival);
      numbers.write(out, delivery.done);
      out.writeInt(delivery.jump.size());
      for (T part : delivery.jump) {
        numbers.write(out, part);
      }
    }
    for (Wiring.Train train : wiring.trains) {
      out.writeLong(train.digest(plan.model));
    }
  }

  /** Reads what was written after so many steps from time 0. */
  public void read(DataInputStream in, long steps) throws IOException {
    queue.clear();
    deliveries.clear();
    issued = in.readLong();
    for (int count = in.readInt(); count > 0; count--) {
      long order = in.readLong();
      int target = in.readInt();
      T time = numbers.read(in);
      queue.add(new Event<>(numbers.value(time), order, target, time));
    }
    for (int count = in.readInt(); count > 0; count--) {
      int connection = in.readInt();
      T arrival = numbers.read(in);
      T done = numbers.read(in);
      List<T> jump = new ArrayList<>();
      for (int parts = in.readInt(); parts > 0; parts--) {
        jump.add(numbers.read(in));
      }
      deliveries.add(new Delivery<>(connection, arrival, jump, done));
    }
    // A train that lasts to the end of the run grows when the run is resumed for longer.
    BitSet changed = new BitSet();
    for (int train = 0; train < wiring.trains.size(); train++) {
      changed.set(train, in.readLong() != wiring.trains.get(train).digest(plan.model));
    }
    reschedule(changed, new NamedValues(plan), steps);
  }
}

package org.dualcable.solver.internal.events;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import org.dualcable.ad.Real;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.engine.NumberType;
import org.dualcable.solver.internal.formulas.Formulas;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Wiring;
import org.dualcable.solver.internal.stimuli.StepFraction;

/** Detects and delays spikes on fixed steps. A spike's time is a dual number all the way. */
public final class Spikes<T extends Real<T>> {
  /** A spike on its way to a connection or, with a negative target, yet to leave train ~target. */
  private record Event<T>(double due, long order, int target, T time)
      implements Comparable<Event<T>> {
    /** By target before order, so that it does not matter which thread sent a spike first. */
    @Override
    public int compareTo(Event<T> other) {
      if (due != other.due) {
        return due < other.due ? -1 : 1;
      }
      return target != other.target
          ? Integer.compare(target, other.target)
          : Long.compare(order, other.order);
    }
  }

  final Deliveries<T> deliveries;
  private final PriorityQueue<Event<T>> queue = new PriorityQueue<>();
  private final List<SpikeExchange.Sent> sentAway = new ArrayList<>();
  private long issued;
  private final Plan plan;
  private final Wiring wiring;
  private final GridShift grid;

  private final Engine<T> engine;
  private final NumberType<T> numbers;
  private final double dt;

  public Spikes(Plan plan, Formulas formulas, Engine<T> engine, GridShift grid) {
    this.grid = grid;
    deliveries = new Deliveries<>(plan, formulas, engine, grid);
    this.plan = plan;
    this.engine = engine;
    wiring = plan.wiring;
    numbers = engine.numbers();
    dt = plan.settings.dt();
  }

  public void copyFrom(Spikes<T> other) {
    queue.addAll(other.queue);
    deliveries.copyFrom(other.deliveries);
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
        deliveries.add(event.target, event.time, start);
      }
    }
    deliveries.apply(start);
  }

  /** Moves the arrivals with a sliding grid, just before the step from {@code start}. */
  public void openStep(double start) {
    deliveries.addMotion(start, 1);
  }

  /** Takes that motion out of the synapses again, just after the step. */
  public void closeStep(double start) {
    deliveries.addMotion(start, -1);
    deliveries.dropFinished(start);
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
    for (int i = engine.nextCrossing(plan, 0); i >= 0; i = engine.nextCrossing(plan, i + 1)) {
      if (!wiring.detectors.get(i).followsEvents()) {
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
    send(detector, sent);
    if (detector.reachesOtherThreads) {
      sentAway.add(
          new SpikeExchange.Sent(detector.number, numbers.value(sent), numbers.tangents(sent)));
    }
    if (detector.reported) {
      double[] sensitivities = plan.lanes.unpack(numbers.tangents(time), detector.site.cell);
      listener.accept(new Spike(detector.site.cellName, numbers.value(time), sensitivities));
    }
  }

  private void send(Wiring.Detector detector, T time) {
    for (int connection : detector.connections) {
      T delay = delay(connection);
      // The step in which the spike fell has been taken, so it cannot arrive within it.
      enqueue(connection, time.add(numbers.value(delay) < dt ? delay.constant(dt) : delay));
    }
  }

  List<SpikeExchange.Sent> takeSent() {
    List<SpikeExchange.Sent> taken = List.copyOf(sentAway);
    sentAway.clear();
    return taken;
  }

  /** Takes a spike of a cell on another thread. */
  void receive(SpikeExchange.Sent spike) {
    send(wiring.allDetectors.get(spike.detector()), numbers.make(spike.time(), spike.tangents()));
  }

  private T delay(int connection) {
    return engine.get(wiring.delays, connection);
  }

  private void enqueue(int target, T time) {
    queue.add(new Event<>(numbers.value(time), issued++, target, time));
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
    deliveries.write(out);
    for (Wiring.Train train : wiring.trains) {
      out.writeLong(train.digest(plan.model));
    }
  }

  /** Reads what was written after so many steps from time 0. */
  public void read(DataInputStream in, long steps) throws IOException {
    queue.clear();
    issued = in.readLong();
    for (int count = in.readInt(); count > 0; count--) {
      long order = in.readLong();
      int target = in.readInt();
      T time = numbers.read(in);
      queue.add(new Event<>(numbers.value(time), order, target, time));
    }
    deliveries.read(in);
    // A train that lasts to the end of the run grows when the run is resumed for longer.
    BitSet changed = new BitSet();
    for (int train = 0; train < wiring.trains.size(); train++) {
      changed.set(train, in.readLong() != wiring.trains.get(train).digest(plan.model));
    }
    reschedule(changed, new NamedValues(plan), steps);
  }
}

package org.dualcable.solver.internal.adaptive;

import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.dualcable.ad.Dual;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Tape;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.engine.NumberType;
import org.dualcable.solver.internal.engine.Store;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Switches;
import org.dualcable.solver.internal.plan.Wiring;

/** The events that are yet to happen, and how a spike becomes its arrivals. */
final class Agenda {
  private static final Comparator<Event> ORDER =
      Comparator.comparingDouble(Event::time)
          .thenComparing(Event::kind)
          .thenComparingInt(Event::target);

  /** The events that end a step, and those that do not. */
  final PriorityQueue<Event> breaks = new PriorityQueue<>(ORDER);

  final PriorityQueue<Event> notices = new PriorityQueue<>(ORDER);
  final List<Switches.Switch> switches;

  /** The causes given out so far. */
  long causes;

  private final Plan plan;
  private final Store store;
  private final NumberType<Dual> numbers;

  Agenda(Plan plan, Store store, List<Switches.Switch> switches) {
    this.plan = plan;
    this.store = store;
    this.switches = switches;
    numbers = NumberType.duals(plan.lanes.count);
  }

  static double next(PriorityQueue<Event> queue) {
    Event first = queue.peek();
    return first == null ? Double.POSITIVE_INFINITY : first.time();
  }

  void add(Event event) {
    (event.endsStep() ? breaks : notices).add(event);
  }

  long newCause() {
    return ++causes;
  }

  List<Event> all() {
    return Stream.concat(breaks.stream(), notices.stream()).toList();
  }

  void clear() {
    breaks.clear();
    notices.clear();
    causes = 0;
  }

  void copyFrom(Agenda other) {
    other.all().forEach(this::add);
    causes = other.causes;
  }

  /** Replaces the switches by those from a time on, at the present values. */
  void scheduleSwitches(NamedValues values, double from) {
    breaks.removeIf(event -> event.kind() == Event.Kind.SWITCH);
    Map<String, Long> causeOfFormula = new HashMap<>();
    for (int i = 0; i < switches.size(); i++) {
      Quantity quantity = switches.get(i).time();
      Dual time = numbers.evaluate(values, quantity, switches.get(i).node());
      if (time.value() >= from && Double.isFinite(time.value())) {
        long cause = Event.FIXED;
        if (moves(quantity)) {
          String formula =
              new Tape(List.of(quantity.evaluate(Expr.ZERO, Expr::variable))).listing();
          cause = causeOfFormula.computeIfAbsent(formula, unused -> newCause());
        }
        add(new Event(Event.Kind.SWITCH, i, time.value(), time.partials(), cause));
      }
    }
  }

  /** Replaces a train's spikes by those after a time. */
  void scheduleTrain(int train, NamedValues values, double after) {
    notices.removeIf(event -> event.kind() == Event.Kind.TRAIN && event.target() == train);
    addTrain(train, values, after);
  }

  void addTrain(int train, NamedValues values, double after) {
    for (Quantity quantity : plan.wiring.trains.get(train).times()) {
      Dual time = numbers.evaluate(values, quantity, -1);
      if (time.value() > after) {
        add(
            new Event(
                Event.Kind.TRAIN,
                train,
                time.value(),
                time.partials(),
                moves(quantity) ? newCause() : Event.FIXED));
      }
    }
  }

  /** Passes on the spikes up to a time. */
  void announce(double until, Consumer<Spike> listener) {
    while (next(notices) <= until) {
      Event spike = notices.remove();
      if (spike.kind() == Event.Kind.TRAIN) {
        send(spike, plan.wiring.trains.get(spike.target()).connections());
        continue;
      }
      Wiring.Detector detector = plan.wiring.detectors.get(spike.target());
      send(spike, detector.connections);
      if (detector.reported) {
        listener.accept(new Spike(detector.site.cellName, spike.time(), spike.tangents()));
      }
    }
  }

  private void send(Event spike, List<Integer> connections) {
    for (int connection : connections) {
      Column delay = plan.wiring.delays;
      Dual time =
          numbers.make(spike.time(), spike.tangents()).add(numbers.read(store, delay, connection));
      long cause = moves(delay.quantities.get(connection)) ? newCause() : spike.cause();
      add(new Event(Event.Kind.ARRIVAL, connection, time.value(), time.partials(), cause));
    }
  }

  private boolean moves(Quantity time) {
    return !Collections.disjoint(time.names(), plan.model.parameters().keySet());
  }
}

package org.dualcable.solver.internal.reference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.dualcable.ad.Taylor;
import org.dualcable.mechanisms.internal.StatedEvent;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Switches;
import org.dualcable.solver.internal.plan.Wiring;
import org.dualcable.solver.internal.stimuli.Corners;
import org.dualcable.solver.internal.stimuli.Track;
import org.ejml.data.DMatrixRMaj;

/**
 * The edges of stimuli, arriving spikes and threshold events. At a time τ(p) where the states jump
 * to R(x, p) and the rates from f⁻ to f⁺, the sensitivities jump to
 *
 * <pre>
 * S⁺ = (∂R/∂x) (S⁻ + f⁻ dτ/dp) + ∂R/∂p - f⁺ dτ/dp
 * </pre>
 *
 * <p>A time is an array of τ in ms and then dτ/dp.
 */
final class Discontinuities {
  /** In ms. Times that are closer than this are one instant. */
  static final double TIE = 1e-9;

  /** The action is given x and its total derivative, S + f dτ/dp, and changes them in place. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Due(double[] time, long order, Consumer<DMatrixRMaj> action) {}

  private final ModelEquations equations;
  private final Structures numbers;
  private final Wiring wiring;
  private final PriorityQueue<Due> queue =
      new PriorityQueue<>(
          Comparator.<Due>comparingDouble(due -> due.time[0]).thenComparingLong(Due::order));
  private long issued;

  Discontinuities(ModelEquations equations, double start) {
    this.equations = equations;
    numbers = equations.numbers;
    wiring = equations.plan.wiring;
    Map<LocalEquations, List<double[]>> edges = new LinkedHashMap<>();
    for (Switches.Switch edge : Switches.of(equations.plan)) {
      edges
          .computeIfAbsent(local(edge.slot()), unused -> new ArrayList<>())
          .add(numbers.evaluate(edge.time()));
    }
    edges.forEach((local, times) -> addSwitches(local, times, start));
    for (Wiring.Train train : wiring.trains) {
      for (Quantity time : train.times()) {
        send(train.connections(), numbers.evaluate(time));
      }
    }
  }

  private void addSwitches(LocalEquations local, List<double[]> times, double start) {
    for (int member = 0; member < local.group.members.size(); member++) {
      Member player = local.group.members.get(member);
      for (Track track : new Group.Slot(local.group, member, local.row).tracks()) {
        double shift = local.fixed(player.parameters.get(track.start()))[0];
        for (double bend : Corners.of(track.waveform()).bends()) {
          // The rates do not jump at a bend, so it does not matter how it moves.
          times.add(numbers.blank(shift + bend, 0));
        }
      }
    }
    TreeSet<Double> all =
        new TreeSet<>(List.of(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY));
    times.forEach(time -> all.add(time[0]));
    local.after = Objects.requireNonNull(all.lower(start - TIE));
    local.before = Objects.requireNonNull(all.ceiling(start - TIE));
    for (double[] time : times) {
      if (time[0] >= start - TIE) {
        add(
            time,
            unused -> {
              local.after = Objects.requireNonNull(all.floor(time[0] + TIE));
              local.before = Objects.requireNonNull(all.higher(time[0] + TIE));
            });
      }
    }
  }

  /** The time of the next jump that is known. */
  double next() {
    return queue.isEmpty() ? Double.POSITIVE_INFINITY : queue.peek().time[0];
  }

  /** Makes the next jump, which must be due, and gives its time. */
  double[] takeNext(Radau integrator) {
    Due due = queue.remove();
    double[] time = due.time.clone();
    if (time[0] < integrator.time - TIE) {
      // What was due before the run began happens at its start, wherever a parameter moves it.
      Arrays.fill(time, 0);
    }
    boolean moves = Arrays.stream(time, 1, time.length).anyMatch(slope -> slope != 0);
    DMatrixRMaj total = integrator.y.copy();
    if (moves) {
      addMotion(total, integrator.restart(), time, 1);
    }
    due.action.accept(total);
    integrator.y = total;
    if (moves) {
      double[] rates = integrator.restart();
      addMotion(integrator.y, rates, time, -1);
    }
    integrator.restart();
    return time;
  }

  private void addMotion(DMatrixRMaj y, double[] rates, double[] time, double sign) {
    for (int row = 0; row < y.numRows; row++) {
      for (int column = 1; column < y.numCols; column++) {
        y.add(row, column, sign * equations.mass[row] * rates[row] * time[column]);
      }
    }
  }

  /** Sends a spike down connections, each with its delay. */
  void send(List<Integer> connections, double[] time) {
    for (int connection : connections) {
      Group.Slot slot = wiring.connections.get(connection);
      Member member = slot.group().members.get(slot.member());
      double[] arrival =
          Structures.parts(
              numbers
                  .of(time)
                  .add(numbers.of(numbers.evaluate(wiring.delays.quantities.get(connection)))));
      add(
          arrival,
          total -> {
            var patch = state(slot, arrival, total).patch();
            List<Taylor> after =
                member.dynamics.receive(patch.around(member), patch.states.get(slot.member()));
            for (int i = 0; i < after.size(); i++) {
              ModelEquations.setRow(
                  total, local(slot).unknown(member.states.get(i)), Structures.parts(after.get(i)));
            }
          });
    }
  }

  /** Has a mechanism's threshold event happen at a time. */
  void fire(Group.Slot slot, int index, double[] time) {
    Member member = slot.group().members.get(slot.member());
    LocalEquations local = local(slot);
    int node = slot.group().nodes[slot.row()];
    add(
        time,
        total -> {
          var patch = state(slot, time, total).patch();
          StatedEvent<Taylor> event =
              member
                  .dynamics
                  .events(patch.around(member), patch.states.get(slot.member()))
                  .get(index);
          event
              .states()
              .forEach(
                  (state, value) ->
                      ModelEquations.setRow(
                          total, local.unknown(member.states.get(state)), Structures.parts(value)));
          event
              .voltage()
              .ifPresent(
                  v -> ModelEquations.setRow(total, equations.voltage(node), Structures.parts(v)));
          event
              .refractoryTime()
              .filter(hold -> hold.value() >= 0)
              .ifPresent(
                  hold -> {
                    equations.held[node]++;
                    add(
                        Structures.parts(hold.add(numbers.of(time))),
                        unused -> equations.held[node]--);
                  });
        });
  }

  private LocalEquations.Stated<Taylor> state(Group.Slot slot, double[] time, DMatrixRMaj total) {
    LocalEquations local = local(slot);
    return local.onStructures(
        time, position -> ModelEquations.row(total, local.unknowns.get(position)));
  }

  private LocalEquations local(Group.Slot slot) {
    return equations.local(slot.group(), slot.row());
  }

  private void add(double[] time, Consumer<DMatrixRMaj> action) {
    queue.add(new Due(time, issued++, action));
  }
}

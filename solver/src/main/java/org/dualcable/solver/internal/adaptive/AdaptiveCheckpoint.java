package org.dualcable.solver.internal.adaptive;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualcable.solver.internal.compiled.Gathering;
import org.dualcable.solver.internal.plan.Inventory;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Site;
import org.dualcable.solver.internal.plan.Wiring;

/**
 * The state of adaptive steps as bytes: the step control, each past point from the oldest on, the
 * units and shifts, the watchers, the agenda, and the modes that ring. Nodes and switches go by the
 * inventory's order.
 */
final class AdaptiveCheckpoint {
  private final AdaptiveSteps steps;
  private final Plan plan;
  private final StateVectors vectors;
  private final History history;
  private final double[] m;
  private final List<Site> sites;

  /** The packed entries of the inventory's states, and then of its inputs. */
  private final int[] entries;

  /** By position in those: whether it is {@link Inventory.Item#isShared}. */
  private final BitSet shared = new BitSet();

  AdaptiveCheckpoint(AdaptiveSteps steps, Inventory inventory) {
    this.steps = steps;
    plan = steps.program.plan;
    vectors = steps.program.vectors;
    history = steps.history;
    m = steps.store.m;
    sites = inventory.sites;
    List<Inventory.Item> items = inventory.statesAndInputs();
    entries = items.stream().mapToInt(item -> vectors.index(item.column()) + item.row()).toArray();
    IntStream.range(0, entries.length).filter(i -> items.get(i).isShared()).forEach(shared::set);
  }

  void write(DataOutputStream out) throws IOException {
    out.writeBoolean(steps.afresh);
    out.writeDouble(history.now);
    out.writeDouble(steps.control.length);
    out.writeDouble(steps.control.restart);
    out.writeInt(steps.control.order);
    out.writeInt(history.points);
    for (int age = history.points - 1; age >= 0; age--) {
      int slot = history.slot(age);
      out.writeDouble(history.times[age]);
      for (int i = 0; i < entries.length; i++) {
        int entry = entries[i];
        double share = shared.get(i) ? 0 : 1;
        out.writeDouble(share * m[vectors.slotValues[slot] + entry]);
        out.writeDouble(share * m[vectors.slotRates[slot] + entry]);
        for (int lane = 0; lane < plan.lanes.count; lane++) {
          out.writeDouble(share * m[vectors.slotRows[slot] + entry * vectors.layout.width + lane]);
        }
      }
    }
    for (int entry : entries) {
      out.writeDouble(m[vectors.unit + entry]);
    }
    for (int cell = 0; cell < plan.assembly.sites.size(); cell++) {
      writeRow(out, m, steps.program.slide.shift(cell));
    }
    for (int watcher = 0; watcher < steps.crossings.above.length; watcher++) {
      out.writeBoolean(steps.crossings.above[watcher]);
      out.writeDouble(steps.crossings.lastCrossing[watcher]);
      out.writeDouble(steps.crossings.excesses[watcher]);
    }
    writeAgenda(out);
    steps.control.ringing.write(out);
  }

  private void writeAgenda(DataOutputStream out) throws IOException {
    List<Event> events = steps.agenda.all();
    out.writeLong(steps.agenda.causes);
    out.writeInt(events.size());
    for (Event event : events) {
      out.writeUTF(event.kind().name());
      out.writeInt(
          event.kind() == Event.Kind.RELEASE
              ? sites.indexOf(plan.sites.get(event.target()))
              : event.target());
      out.writeDouble(event.time());
      writeRow(out, event.tangents(), 0);
      out.writeLong(event.cause());
    }
    for (Wiring.Train train : plan.wiring.trains) {
      out.writeLong(train.digest(plan.model));
    }
  }

  void read(DataInputStream in, int format) throws IOException {
    vectors.reset(m);
    steps.afresh = in.readBoolean();
    history.now = in.readDouble();
    steps.control.length = in.readDouble();
    steps.control.restart = in.readDouble();
    steps.control.order = within(in.readInt(), StepControl.HIGHEST_ORDER + 1);
    int points = within(in.readInt(), StateVectors.SLOTS + 1);
    for (int older = 0; older < points; older++) {
      double time = in.readDouble();
      for (int i = 0; i < entries.length; i++) {
        readEntry(in, vectors.values + entries[i], shared.get(i));
        readEntry(in, vectors.rates + entries[i], shared.get(i));
        for (int lane = 0; lane < plan.lanes.count; lane++) {
          readEntry(in, vectors.rows + entries[i] * vectors.layout.width + lane, shared.get(i));
        }
      }
      for (Gathering gather : steps.program.gathers) {
        gather.run(m);
        gather.runValues(m, vectors.rates - vectors.values);
      }
      history.push(time, older);
    }
    for (int i = 0; i < entries.length; i++) {
      int at = vectors.unit + entries[i];
      m[at] = Math.max(shared.get(i) ? m[at] : 0, in.readDouble());
    }
    for (int cell = 0; cell < plan.assembly.sites.size(); cell++) {
      readRow(in, m, steps.program.slide.shift(cell));
    }
    for (int watcher = 0; watcher < steps.crossings.above.length; watcher++) {
      steps.crossings.above[watcher] = in.readBoolean();
      steps.crossings.lastCrossing[watcher] = in.readDouble();
      steps.crossings.excesses[watcher] = in.readDouble();
      steps.crossings.slopes[watcher] = Double.NaN;
    }
    readAgenda(in);
    steps.control.ringing.forget();
    if (format >= 3) {
      steps.control.ringing.read(in);
    }
    steps.program.prepare(steps.store);
    steps.releaseTimes();
  }

  private void readEntry(DataInputStream in, int at, boolean isShared) throws IOException {
    m[at] = isShared ? m[at] + in.readDouble() : in.readDouble();
  }

  private void readAgenda(DataInputStream in) throws IOException {
    steps.agenda.clear();
    steps.agenda.causes = in.readLong();
    for (int count = in.readInt(); count > 0; count--) {
      String name = in.readUTF();
      Event.Kind kind =
          Stream.of(Event.Kind.values())
              .filter(one -> one.name().equals(name))
              .findFirst()
              .orElseThrow(AdaptiveCheckpoint::damaged);
      int target = in.readInt();
      if (kind == Event.Kind.RELEASE) {
        target = sites.get(within(target, sites.size())).index;
        m[vectors.holds + target]++;
      }
      double time = in.readDouble();
      double[] tangents = new double[plan.lanes.count];
      readRow(in, tangents, 0);
      steps.agenda.add(new Event(kind, target, time, tangents, in.readLong()));
    }
    // A train that lasts to the end of the run grows when the run is resumed for longer.
    for (int train = 0; train < plan.wiring.trains.size(); train++) {
      if (in.readLong() != plan.wiring.trains.get(train).digest(plan.model)) {
        boolean hasBegun = !steps.afresh || steps.steps > 0;
        steps.agenda.scheduleTrain(
            train, new NamedValues(plan), hasBegun ? history.now : Double.NEGATIVE_INFINITY);
      }
    }
  }

  private void writeRow(DataOutputStream out, double[] from, int at) throws IOException {
    for (int lane = 0; lane < plan.lanes.count; lane++) {
      out.writeDouble(from[at + lane]);
    }
  }

  private void readRow(DataInputStream in, double[] into, int at) throws IOException {
    for (int lane = 0; lane < plan.lanes.count; lane++) {
      into[at + lane] = in.readDouble();
    }
  }

  private static int within(int number, int end) throws IOException {
    if (number < 0 || number >= end) {
      throw damaged();
    }
    return number;
  }

  private static IOException damaged() {
    return new IOException("the checkpoint is damaged");
  }
}

package org.dualcable.solver.internal;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dualcable.ad.Real;
import org.dualcable.solver.Quantity;

/**
 * A simulation's whole changing state as bytes: a header, the clock and seed, the named values, the
 * states with their tangents, and the spikes in flight. It does not depend on the back end.
 */
final class Checkpoint<T extends Real<T>> {
  private static final String MAGIC = "dualcable simulation";
  private static final int FORMAT = 1;

  private final Stepper<T> stepper;
  private final Plan plan;
  private final Numbers<T> numbers;

  Checkpoint(Stepper<T> stepper) {
    this.stepper = stepper;
    plan = stepper.plan;
    numbers = stepper.engine.numbers();
  }

  void write(DataOutputStream out) throws IOException {
    out.writeUTF(MAGIC);
    out.writeInt(FORMAT);
    out.writeLong(fingerprint());
    out.writeLong(stepper.steps);
    out.writeLong(stepper.seed);
    for (Values.Named named : stepper.values.byName.values()) {
      out.writeDouble(named.everywhere);
      out.writeBoolean(named.byNode.length > 0);
      for (double value : named.byNode) {
        out.writeDouble(value);
      }
    }
    for (Column column : states()) {
      for (int row = 0; row < column.size; row++) {
        writeNumber(out, stepper.engine.get(column, row));
      }
    }
    out.writeLong(stepper.spikes.issued);
    out.writeInt(stepper.spikes.queue.size());
    for (Spikes.Event<T> event : stepper.spikes.queue) {
      out.writeLong(event.order());
      out.writeInt(event.target());
      writeNumber(out, event.time());
    }
    out.writeInt(stepper.spikes.deliveries.size());
    for (Spikes.Delivery<T> delivery : stepper.spikes.deliveries) {
      out.writeInt(delivery.connection());
      writeNumber(out, delivery.arrival());
      writeNumber(out, delivery.done());
      out.writeInt(delivery.jump().size());
      for (T part : delivery.jump()) {
        writeNumber(out, part);
      }
    }
  }

  void read(DataInputStream in) throws IOException {
    if (!in.readUTF().equals(MAGIC)) {
      throw new IOException("this is not a simulation checkpoint");
    }
    int format = in.readInt();
    if (format != FORMAT) {
      throw new IOException(
          "the checkpoint has format " + format + ", which needs a newer dualcable");
    }
    if (in.readLong() != fingerprint()) {
      throw new IOException("the checkpoint belongs to another model, or to other run settings");
    }
    stepper.steps = in.readLong();
    stepper.seed = in.readLong();
    for (Values.Named named : stepper.values.byName.values()) {
      named.everywhere = in.readDouble();
      named.byNode = new double[in.readBoolean() ? plan.sites.size() : 0];
      for (int node = 0; node < named.byNode.length; node++) {
        named.byNode[node] = in.readDouble();
      }
    }
    for (Column column : states()) {
      for (int row = 0; row < column.size; row++) {
        stepper.engine.set(column, row, readNumber(in));
      }
    }
    readSpikes(in, stepper.spikes);
  }

  private void readSpikes(DataInputStream in, Spikes<T> spikes) throws IOException {
    spikes.queue.clear();
    spikes.deliveries.clear();
    spikes.issued = in.readLong();
    for (int count = in.readInt(); count > 0; count--) {
      long order = in.readLong();
      int target = in.readInt();
      T time = readNumber(in);
      spikes.queue.add(new Spikes.Event<>(numbers.value(time), order, target, time));
    }
    for (int count = in.readInt(); count > 0; count--) {
      int connection = in.readInt();
      T arrival = readNumber(in);
      T done = readNumber(in);
      List<T> jump = new ArrayList<>();
      for (int parts = in.readInt(); parts > 0; parts--) {
        jump.add(readNumber(in));
      }
      spikes.deliveries.add(new Spikes.Delivery<>(connection, arrival, jump, done));
    }
  }

  private List<Column> states() {
    return plan.columns.all.stream().filter(column -> column.kind == Column.Kind.STATE).toList();
  }

  /** Covers the layout, and the numbers written into the model, to a float's precision. */
  private long fingerprint() {
    List<Object> parts = new ArrayList<>();
    parts.addAll(List.of(plan.settings.dt(), plan.settings.integrator().name(), plan.lanes.count));
    parts.addAll(
        List.of(plan.lanes.parameters, stepper.values.byName.keySet(), plan.assembly.cellNames));
    parts.addAll(List.of(plan.wiring.connections.size(), Arrays.hashCode(plan.parents)));
    plan.groups.forEach(group -> group.members.forEach(member -> parts.add(member.name)));
    for (Column column : plan.columns.all) {
      parts.add(column.size);
      for (Quantity quantity : column.quantities) {
        parts.add(quantity.isNumber() ? (float) quantity.value(unused -> 0) : quantity.names());
      }
    }
    long hash = 0;
    for (Object part : parts) {
      hash = Gaussian.mix(hash + part.hashCode());
    }
    return hash;
  }

  private void writeNumber(DataOutputStream out, T number) throws IOException {
    out.writeDouble(numbers.value(number));
    for (double tangent : numbers.tangents(number)) {
      out.writeDouble(tangent);
    }
  }

  private T readNumber(DataInputStream in) throws IOException {
    double value = in.readDouble();
    double[] tangents = new double[numbers.width];
    for (int lane = 0; lane < tangents.length; lane++) {
      tangents[lane] = in.readDouble();
    }
    return numbers.make(value, tangents);
  }
}

package org.dualcable.solver.internal.run;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.TreeMap;
import org.dualcable.ad.Real;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.internal.engine.NumberType;
import org.dualcable.solver.internal.events.Spikes;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.support.Gaussian;

/**
 * A simulation's whole changing state as bytes: a header, the clock and seed, the named values, the
 * states with their tangents, and the spikes in flight and yet to be given. It does not depend on
 * the back end, the vector width or the layout of arrays. Stored checkpoints must go on opening, so
 * any change needs a new FORMAT.
 */
final class Checkpoint<T extends Real<T>> {
  private static final String MAGIC = "dualcable simulation";
  private static final int FORMAT = 1;

  private final Stepper<T> stepper;
  private final Inventory inventory;
  private final NumberType<T> numbers;

  Checkpoint(Stepper<T> stepper) {
    this.stepper = stepper;
    inventory = new Inventory(stepper.plan);
    numbers = stepper.engine.numbers();
  }

  void write(DataOutputStream out) throws IOException {
    out.writeUTF(MAGIC);
    out.writeInt(FORMAT);
    out.writeLong(inventory.fingerprint);
    out.writeLong(stepper.steps);
    out.writeLong(stepper.seed);
    for (NamedValues.Named named : new TreeMap<>(stepper.values.byName).values()) {
      out.writeDouble(named.everywhere);
      out.writeBoolean(named.byNode.length > 0);
      for (int i = 0; i < named.byNode.length; i++) {
        out.writeDouble(named.byNode[inventory.sites.get(i).index]);
      }
    }
    for (Inventory.Item state : inventory.states) {
      writeNumber(out, stepper.engine.get(state.column(), state.row()));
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
    for (int train = 0; train < stepper.plan.wiring.trains.size(); train++) {
      out.writeLong(digest(train));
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
    if (in.readLong() != inventory.fingerprint) {
      throw new IOException(
          "the checkpoint belongs to another model, or to another dt, integrator or choice of sensitivities");
    }
    stepper.steps = in.readLong();
    stepper.seed = in.readLong();
    for (NamedValues.Named named : new TreeMap<>(stepper.values.byName).values()) {
      named.everywhere = in.readDouble();
      named.byNode = new double[in.readBoolean() ? inventory.sites.size() : 0];
      for (int i = 0; i < named.byNode.length; i++) {
        named.byNode[inventory.sites.get(i).index] = in.readDouble();
      }
    }
    for (Inventory.Item state : inventory.states) {
      stepper.engine.set(state.column(), state.row(), readNumber(in));
    }
    readSpikes(in, stepper.spikes);
    // A train that lasts to the end of the run grows when the run is resumed for longer.
    BitSet changed = new BitSet();
    for (int train = 0; train < stepper.plan.wiring.trains.size(); train++) {
      changed.set(train, in.readLong() != digest(train));
    }
    stepper.spikes.reschedule(changed, new NamedValues(stepper.plan), stepper.steps);
  }

  /** Stands for a train's times at the model's own values. */
  private long digest(int train) {
    long digest = 0;
    for (Quantity time : stepper.plan.wiring.trains.get(train).times()) {
      digest =
          Gaussian.mix(digest + 1 + Double.doubleToLongBits(time.value(stepper.plan.model::value)));
    }
    return digest;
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

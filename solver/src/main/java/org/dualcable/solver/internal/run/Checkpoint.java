package org.dualcable.solver.internal.run;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.TreeMap;
import org.dualcable.solver.internal.plan.Inventory;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.step.Integration;

/**
 * A simulation's whole changing state as bytes: a header, the clock and seed, the named values, and
 * then what its integrator keeps. It does not depend on the back end, the vector width or the
 * layout of arrays. Stored checkpoints must go on opening, so any change needs a new format.
 *
 * <p>Format 1 is fixed steps. Format 2 adds adaptive steps, the sliding grid and threshold events.
 * Format 3 adds the modes that limit adaptive steps.
 */
final class Checkpoint {
  private static final String MAGIC = "dualcable simulation";
  private static final int NEWEST_FORMAT = 3;

  private final Stepper stepper;
  private final Integration integration;
  private final Inventory inventory;

  Checkpoint(Stepper stepper) {
    this.stepper = stepper;
    integration = stepper.integration;
    inventory = new Inventory(stepper.plan, integration.resolution());
  }

  void write(DataOutputStream out) throws IOException {
    out.writeUTF(MAGIC);
    out.writeInt(integration.checkpointFormat());
    out.writeLong(inventory.fingerprint);
    out.writeLong(integration.steps);
    out.writeLong(integration.seed);
    for (NamedValues.Named named : new TreeMap<>(stepper.values.byName).values()) {
      out.writeDouble(named.everywhere);
      out.writeBoolean(named.byNode.length > 0);
      for (int i = 0; i < named.byNode.length; i++) {
        out.writeDouble(named.byNode[inventory.sites.get(i).index]);
      }
    }
    integration.write(out, inventory);
  }

  void read(DataInputStream in) throws IOException {
    if (!in.readUTF().equals(MAGIC)) {
      throw new IOException("this is not a simulation checkpoint");
    }
    int format = in.readInt();
    boolean isOurs = in.readLong() == inventory.fingerprint;
    if (format < 1 || format > (isOurs ? integration.checkpointFormat() : NEWEST_FORMAT)) {
      throw new IOException(
          "the checkpoint has format " + format + ", which needs a newer dualcable");
    }
    // Format 1 lacks the state of threshold events, which the fingerprint does not show.
    if (!isOurs || (format == 1 && integration.checkpointFormat() > 1)) {
      throw new IOException(
          "the checkpoint belongs to another model, or to another dt, integrator or choice of sensitivities");
    }
    integration.steps = in.readLong();
    integration.seed = in.readLong();
    for (NamedValues.Named named : new TreeMap<>(stepper.values.byName).values()) {
      named.everywhere = in.readDouble();
      named.byNode = new double[in.readBoolean() ? inventory.sites.size() : 0];
      for (int i = 0; i < named.byNode.length; i++) {
        named.byNode[inventory.sites.get(i).index] = in.readDouble();
      }
    }
    stepper.bindAll();
    integration.read(in, inventory, format);
  }
}

package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.Unit;

/** A leak, {@code i = g (v - e)}, in S/cm² and mV, with NEURON's names and defaults. */
final class Passive extends Mechanism {
  private final Parameter g = parameter("g", 0.001, Unit.S_PER_CM2);
  private final Parameter e = parameter("e", -70, Unit.MV);

  Passive() {
    super("pas");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    m.current(m.get(g).mul(m.voltage().sub(m.get(e))));
  }
}

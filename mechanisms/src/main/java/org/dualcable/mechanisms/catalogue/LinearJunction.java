package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.Unit;

/** An ohmic gap junction, {@code i = conductance (v - peer)}, in µS and mV. */
final class LinearJunction extends PointMechanism {
  private final Parameter conductance = parameter("conductance", 0.001, Unit.US);

  LinearJunction() {
    super("gap");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    m.current(m.get(conductance).mul(m.voltage().sub(m.peerVoltage())));
  }
}

package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The muscarinic potassium current.
 *
 * <pre>
 * i = gbar m (v - ek)
 * αm = 0.0033 exp(0.1 (v+35)) q    βm = 0.0033 exp(-0.1 (v+35)) q
 * </pre>
 */
final class HayMuscarinic extends HayMechanism {
  private final Parameter gbar = parameter("gbar", 1e-5, Unit.S_PER_CM2);
  private final State mGate = state("m");

  HayMuscarinic() {
    super("hay_km");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T rise = m.voltage().add(35).mul(0.1).exp();
    T open = m.gate(mGate, rise.mul(0.0033 * Q), rise.divInto(0.0033 * Q));
    ohmic(m, Ion.K, m.get(gbar).mul(open));
  }
}

package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The fast inactivating potassium current.
 *
 * <pre>
 * i = gbar m⁴h (v - ek)             u = v + 10, for the junction potential
 * m∞ = 1 / (1 + exp(-u/19))         τm q = 0.34 + 0.92 exp(-((u+71)/59)²)
 * h∞ = 1 / (1 + exp((u+66)/10))     τh q = 8 + 49 exp(-((u+73)/23)²)
 * </pre>
 */
final class HayTransientPotassium extends HayMechanism {
  private final Parameter gbar = parameter("gbar", 1e-5, Unit.S_PER_CM2);
  private final State mGate = state("m");
  private final State hGate = state("h");

  HayTransientPotassium() {
    super("hay_kt");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T u = m.voltage().add(10);
    T tauM = bell(u.add(71).div(59)).mul(0.92).add(0.34).div(Q);
    T tauH = bell(u.add(73).div(23)).mul(49).add(8).div(Q);
    T activation = m.relax(mGate, u.div(19).sigmoid(), tauM);
    T inactivation = m.relax(hGate, u.add(66).div(-10).sigmoid(), tauH);
    ohmic(m, Ion.K, m.get(gbar).mul(activation.pow(4).mul(inactivation)));
  }
}

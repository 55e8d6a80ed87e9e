package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The slowly inactivating potassium current. The two parts of τm do not quite meet.
 *
 * <pre>
 * i = gbar m²h (v - ek)             u = v + 10, for the junction potential
 * m∞ = 1 / (1 + exp(-(u+1)/12))     τm q = 1.25 + 175.03 exp(0.026 u)  if u &lt; -50
 *                                          1.25 + 13 exp(-0.026 u)     otherwise
 * h∞ = 1 / (1 + exp((u+54)/11))     τh q = 360 + (1010 + 24 (u+55)) exp(-((u+75)/48)²)
 * </pre>
 */
final class HayPersistentPotassium extends HayMechanism {
  private final Parameter gbar = parameter("gbar", 1e-5, Unit.S_PER_CM2);
  private final State mGate = state("m");
  private final State hGate = state("h");

  HayPersistentPotassium() {
    super("hay_kp");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T u = m.voltage().add(10);
    T rise = u.mul(0.026).exp();
    T tauM = u.subFrom(-50).select(rise.mul(175.03), rise.divInto(13)).add(1.25).div(Q);
    T tauH = u.add(55).mul(24).add(1010).mul(bell(u.add(75).div(48))).add(360).div(Q);
    T activation = m.relax(mGate, u.add(1).div(12).sigmoid(), tauM);
    T inactivation = m.relax(hGate, u.add(54).div(-11).sigmoid(), tauH);
    ohmic(m, Ion.K, m.get(gbar).mul(activation.pow(2).mul(inactivation)));
  }
}

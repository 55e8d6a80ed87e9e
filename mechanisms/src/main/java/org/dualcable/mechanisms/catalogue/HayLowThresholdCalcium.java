package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The low-voltage-activated calcium current.
 *
 * <pre>
 * i = gbar m²h (v - eca)            u = v + 10, for the junction potential
 * m∞ = 1 / (1 + exp(-(u+30)/6))     τm q = 5 + 20 / (1 + exp((u+25)/5))
 * h∞ = 1 / (1 + exp((u+80)/6.4))    τh q = 20 + 50 / (1 + exp((u+40)/7))
 * </pre>
 */
final class HayLowThresholdCalcium extends HayMechanism {
  private final Parameter gbar = parameter("gbar", 1e-5, Unit.S_PER_CM2);
  private final State mGate = state("m");
  private final State hGate = state("h");

  HayLowThresholdCalcium() {
    super("hay_ca_lva");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T u = m.voltage().add(10);
    T tauM = u.add(25).div(-5).sigmoid().mul(20).add(5).div(Q);
    T tauH = u.add(40).div(-7).sigmoid().mul(50).add(20).div(Q);
    T activation = m.relax(mGate, u.add(30).div(6).sigmoid(), tauM);
    T inactivation = m.relax(hGate, u.add(80).div(-6.4).sigmoid(), tauH);
    ohmic(m, Ion.CA, m.get(gbar).mul(activation.pow(2).mul(inactivation)));
  }
}

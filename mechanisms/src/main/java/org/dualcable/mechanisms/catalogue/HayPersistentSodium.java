package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The persistent sodium current.
 *
 * <pre>
 * i = gbar m³h (v - ena)                r(x) = x / (exp(x) - 1)
 * m∞ = 1 / (1 + exp(-(v+52.6)/4.6))     τm = 6 / ((αm + βm) q), with αm and βm of hay_nat
 * h∞ = 1 / (1 + exp((v+48.8)/10))       τh = 1 / ((αh + βh) q)
 * αh = 2.88e-6·4.63 r((v+17)/4.63)      βh = 6.94e-6·2.63 r(-(v+64.4)/2.63)
 * </pre>
 */
final class HayPersistentSodium extends HayMechanism {
  private final Parameter gbar = parameter("gbar", 1e-5, Unit.S_PER_CM2);
  private final State mGate = state("m");
  private final State hGate = state("h");

  HayPersistentSodium() {
    super("hay_nap");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T v = m.voltage();
    T u = v.add(38).div(6);
    T rateM = u.neg().exprelr().mul(0.182 * 6).add(u.exprelr().mul(0.124 * 6));
    T alphaH = v.add(17).div(4.63).exprelr().mul(2.88e-6 * 4.63);
    T betaH = v.add(64.4).div(-2.63).exprelr().mul(6.94e-6 * 2.63);
    T activation = m.relax(mGate, v.add(52.6).div(4.6).sigmoid(), rateM.divInto(6 / Q));
    T inactivation =
        m.relax(hGate, v.add(48.8).div(-10).sigmoid(), alphaH.add(betaH).divInto(1 / Q));
    ohmic(m, Ion.NA, m.get(gbar).mul(activation.pow(3).mul(inactivation)));
  }
}

package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The fast, non-inactivating potassium current Kv3.1.
 *
 * <pre>
 * i = gbar m (v - ek)
 * m∞ = 1 / (1 + exp(-(v-18.7)/9.7))    τm = 4 / (1 + exp(-(v+46.56)/44.14))
 * </pre>
 */
final class HayKv3 extends HayMechanism {
  private final Parameter gbar = parameter("gbar", 1e-5, Unit.S_PER_CM2);
  private final State mGate = state("m");

  HayKv3() {
    super("hay_kv3");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T v = m.voltage();
    T tau = v.add(46.56).div(44.14).sigmoid().mul(4);
    ohmic(m, Ion.K, m.get(gbar).mul(m.relax(mGate, v.sub(18.7).div(9.7).sigmoid(), tau)));
  }
}

package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The hyperpolarisation-activated cation current.
 *
 * <pre>
 * i = gbar m (v - e)                       r(x) = x / (exp(x) - 1)
 * αm = 0.00643·11.9 r((v+154.9)/11.9)      βm = 0.193 exp(v/33.1)
 * </pre>
 */
final class HayH extends HayMechanism {
  private final Parameter gbar = parameter("gbar", 1e-5, Unit.S_PER_CM2);
  private final Parameter reversal = parameter("e", -45, Unit.MV);
  private final State mGate = state("m");

  HayH() {
    super("hay_h");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T v = m.voltage();
    T alpha = v.add(154.9).div(11.9).exprelr().mul(0.00643 * 11.9);
    T beta = v.div(33.1).exp().mul(0.193);
    m.current(m.get(gbar).mul(m.gate(mGate, alpha, beta)).mul(v.sub(m.get(reversal))));
  }
}

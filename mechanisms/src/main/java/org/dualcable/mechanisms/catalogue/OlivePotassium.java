package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The fast potassium current of the inferior olive cell of de Gruijl et al. (2012, PLoS Comput Biol
 * 8:e1002814). Units are S/cm², mV and ms, with no temperature scaling.
 *
 * <pre>
 * i = gbar x⁴ (v - ek)
 * αx = 1.3 r(-(v+25)/10)  βx = 1.69 exp(-(v+35)/80)
 * r(x) = x / (exp(x) - 1)
 * </pre>
 */
final class OlivePotassium extends Mechanism {
  private final Parameter gbar = parameter("gbar", 0.0015, Unit.S_PER_CM2);
  private final State x = state("x");

  OlivePotassium() {
    super("io_k");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T v = m.voltage();
    T alpha = v.add(25).div(-10).exprelr().mul(1.3);
    T beta = v.add(35).div(-80).exp().mul(1.69);
    m.ohmic(Ion.K, m.get(gbar).mul(m.gate(x, alpha, beta).pow(4)));
  }
}

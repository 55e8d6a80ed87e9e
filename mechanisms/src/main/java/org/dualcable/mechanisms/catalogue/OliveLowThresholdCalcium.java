package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The low-threshold calcium current of the inferior olive cell of de Gruijl et al. (2012, PLoS
 * Comput Biol 8:e1002814). Units are S/cm², mV and ms, with no temperature scaling.
 *
 * <pre>
 * i = gbar k³l (v - eca)
 * k∞ = s(-(v+61)/4.2)  τk = 1
 * l∞ = s((v+85)/8.5)   τl = 20 exp((v+160)/30) s((v+84)/7.3) + 35
 * s(x) = 1 / (1 + exp(x))
 * </pre>
 */
final class OliveLowThresholdCalcium extends Mechanism {
  private final Parameter gbar = parameter("gbar", 0.0005, Unit.S_PER_CM2);
  private final State k = state("k");
  private final State l = state("l");

  OliveLowThresholdCalcium() {
    super("io_cal");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T v = m.voltage();
    T activation = m.relax(k, v.add(61).div(4.2).sigmoid(), m.constant(1));
    T tau = v.add(160).div(30).exp().mul(v.add(84).div(-7.3).sigmoid()).mul(20).add(35);
    T inactivation = m.relax(l, v.add(85).div(-8.5).sigmoid(), tau);
    m.ohmic(Ion.CA, m.get(gbar).mul(activation.pow(3)).mul(inactivation));
  }
}

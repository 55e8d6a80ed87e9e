package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The high-threshold calcium current of the inferior olive cell of de Gruijl et al. (2012, PLoS
 * Comput Biol 8:e1002814). Units are S/cm², mV and ms, with no temperature scaling.
 *
 * <pre>
 * i = gbar u² (v - eca)
 * α = 1.7 s(-(v-5)/13.9)  β = 0.1 r((v+8.5)/5)
 * u∞ = α / (α + β)        τu = 5 / (α + β)
 * s(x) = 1 / (1 + exp(x))
 * r(x) = x / (exp(x) - 1)
 * </pre>
 */
final class OliveHighThresholdCalcium extends Mechanism {
  private final Parameter gbar = parameter("gbar", 0.001, Unit.S_PER_CM2);
  private final State u = state("u");

  OliveHighThresholdCalcium() {
    super("io_cah");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T v = m.voltage();
    T alpha = v.sub(5).div(13.9).sigmoid().mul(1.7 / 5);
    T beta = v.add(8.5).div(5).exprelr().mul(0.1 / 5);
    m.ohmic(Ion.CA, m.get(gbar).mul(m.gate(u, alpha, beta).pow(2)));
  }
}

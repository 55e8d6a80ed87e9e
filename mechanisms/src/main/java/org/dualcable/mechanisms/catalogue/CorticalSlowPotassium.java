package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The M-current, which adapts the firing rate, of the cortical cells of Pospischil et al. (2008,
 * Biol Cybern 99:427). Units are S/cm², mV and ms, with no temperature scaling. For fitting, {@code
 * shift} moves it along the voltage axis.
 *
 * <pre>
 * i = gbar p (v - ek)          u = v - shift + 35
 * p∞ = 1 / (1 + exp(-u/10))    τp = tau_max / (3.3 exp(u/20) + exp(-u/20))
 * </pre>
 */
final class CorticalSlowPotassium extends Mechanism {
  private final Parameter gbar = parameter("gbar", 7e-5, Unit.S_PER_CM2);
  private final Parameter tauMax = parameter("tau_max", 1000, Unit.MS);
  private final Parameter shift = parameter("shift", 0, Unit.MV);
  private final State p = state("p");

  CorticalSlowPotassium() {
    super("cx_km");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T u = m.voltage().sub(m.get(shift)).add(35);
    T tau = m.get(tauMax).div(u.div(20).exp().mul(3.3).add(u.div(-20).exp()));
    m.ohmic(Ion.K, m.get(gbar).mul(m.relax(p, u.div(10).sigmoid(), tau)));
  }
}

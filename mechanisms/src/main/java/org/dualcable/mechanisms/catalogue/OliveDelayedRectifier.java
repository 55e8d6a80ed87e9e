package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The slow delayed rectifier of the inferior olive cell of de Gruijl et al. (2012, PLoS Comput Biol
 * 8:e1002814). Units are S/cm², mV and ms, with no temperature scaling.
 *
 * <pre>
 * i = gbar n⁴ (v - ek)
 * n∞ = s(-(v+3)/10)  τn = 5 + 47 exp((v+50)/900)
 * s(x) = 1 / (1 + exp(x))
 * </pre>
 */
final class OliveDelayedRectifier extends Mechanism {
  private final Parameter gbar = parameter("gbar", 0.003, Unit.S_PER_CM2);
  private final State n = state("n");

  OliveDelayedRectifier() {
    super("io_kdr");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T v = m.voltage();
    T tau = v.add(50).div(900).exp().mul(47).add(5);
    m.ohmic(Ion.K, m.get(gbar).mul(m.relax(n, v.add(3).div(10).sigmoid(), tau).pow(4)));
  }
}

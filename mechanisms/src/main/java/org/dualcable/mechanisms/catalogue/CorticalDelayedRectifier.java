package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The delayed rectifier of the cortical cells of Pospischil et al. (2008, Biol Cybern 99:427).
 * Units are S/cm², mV and ms, with no temperature scaling. For fitting, {@code speed} multiplies
 * the rates.
 *
 * <pre>
 * i = gbar n⁴ (v - ek)      u = v - vt    r(x) = x / (exp(x) - 1)
 * αn = 0.16 r(-(u-15)/5)    βn = 0.5 exp(-(u-10)/40)
 * </pre>
 */
final class CorticalDelayedRectifier extends Mechanism {
  private final Parameter gbar = parameter("gbar", 0.005, Unit.S_PER_CM2);
  private final Parameter vt = parameter("vt", -60, Unit.MV);
  private final Parameter speed = parameter("speed", 1, Unit.NONE);
  private final State n = state("n");

  CorticalDelayedRectifier() {
    super("cx_kdr");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T u = m.voltage().sub(m.get(vt));
    T alpha = u.sub(15).div(-5).exprelr().mul(m.get(speed).mul(0.16));
    T beta = u.sub(10).div(-40).exp().mul(m.get(speed).mul(0.5));
    m.ohmic(Ion.K, m.get(gbar).mul(m.gate(n, alpha, beta).pow(4)));
  }
}

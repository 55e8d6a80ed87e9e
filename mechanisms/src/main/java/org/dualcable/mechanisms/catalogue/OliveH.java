package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The h-current of the inferior olive cell of de Gruijl et al. (2012, PLoS Comput Biol 8:e1002814).
 * Units are S/cm², mV and ms, with no temperature scaling.
 *
 * <pre>
 * i = gbar q (v - e)
 * q∞ = s((v+80)/4)  τq = 1 / (exp(-0.086 v - 14.6) + exp(0.070 v - 1.87))
 * s(x) = 1 / (1 + exp(x))
 * </pre>
 */
final class OliveH extends Mechanism {
  private final Parameter gbar = parameter("gbar", 0.0015, Unit.S_PER_CM2);
  private final Parameter e = parameter("e", -43, Unit.MV);
  private final State q = state("q");

  OliveH() {
    super("io_h");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T v = m.voltage();
    T rate = v.mul(-0.086).sub(14.6).exp().add(v.mul(0.070).sub(1.87).exp());
    T open = m.relax(q, v.add(80).div(-4).sigmoid(), rate.divInto(1));
    m.current(m.get(gbar).mul(open).mul(v.sub(m.get(e))));
  }
}

package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The calcium-activated potassium current of the inferior olive cell of de Gruijl et al. (2012,
 * PLoS Comput Biol 8:e1002814). Units are S/cm², mV and ms, with no temperature scaling.
 *
 * <pre>
 * i = gbar z (v - ek)
 * αz = min(2e-5 cai, 0.01)  βz = 0.015    cai in the unit of io_ca
 * </pre>
 */
final class OliveCalciumActivatedPotassium extends Mechanism {
  private final Parameter gbar = parameter("gbar", 0.022, Unit.S_PER_CM2);
  private final State z = state("z");

  OliveCalciumActivatedPotassium() {
    super("io_kca");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T alpha = m.inside(Ion.CA).mul(2e-5).min(0.01);
    m.ohmic(Ion.K, m.get(gbar).mul(m.gate(z, alpha, m.constant(0.015))));
  }
}

package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The somatic and axonal sodium currents of the inferior olive cell of de Gruijl et al. (2012, PLoS
 * Comput Biol 8:e1002814). Units are S/cm², mV and ms, with no temperature scaling.
 *
 * <pre>
 * i = gbar m³h (v - ena)    m = s(-(v+30)/5.5) at once
 * io_na_soma: h∞ = s((v+70)/5.8)  τh = 3 exp(-(v+40)/33)
 * io_na_axon: h∞ = s((v+60)/5.8)  τh = 1.5 exp(-(v+40)/33)
 * s(x) = 1 / (1 + exp(x))
 * </pre>
 */
final class OliveSodium extends Mechanism {
  private final Parameter gbar;
  private final State h = state("h");
  private final double halfInactivation;
  private final double tau;

  private OliveSodium(String name, double conductance, double halfInactivation, double tau) {
    super(name);
    gbar = parameter("gbar", conductance, Unit.S_PER_CM2);
    this.halfInactivation = halfInactivation;
    this.tau = tau;
  }

  static OliveSodium soma() {
    return new OliveSodium("io_na_soma", 0.003, -70, 3);
  }

  static OliveSodium axon() {
    return new OliveSodium("io_na_axon", 0.02, -60, 1.5);
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T v = m.voltage();
    T activation = v.add(30).div(5.5).sigmoid();
    T steady = v.sub(halfInactivation).div(-5.8).sigmoid();
    T inactivation = m.relax(h, steady, v.add(40).div(-33).exp().mul(tau));
    m.ohmic(Ion.NA, m.get(gbar).mul(activation.pow(3)).mul(inactivation));
  }
}

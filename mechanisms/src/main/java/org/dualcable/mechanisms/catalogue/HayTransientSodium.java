package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The fast sodium current. {@code hay_nats} is the same 6 mV higher, as Markram et al. (2015, Cell
 * 163:456) have it in the soma and dendrites.
 *
 * <pre>
 * i = gbar m³h (v - ena)            r(x) = x / (exp(x) - 1)
 * αm = 0.182·6 r(-(v+38)/6) q       βm = 0.124·6 r((v+38)/6) q
 * αh = 0.015·6 r((v+66)/6) q        βh = 0.015·6 r(-(v+66)/6) q
 * </pre>
 */
final class HayTransientSodium extends HayMechanism {
  private final Parameter gbar = parameter("gbar", 1e-5, Unit.S_PER_CM2);
  private final State mGate = state("m");
  private final State hGate = state("h");
  private final double shift;

  HayTransientSodium(String name, double shift) {
    super(name);
    this.shift = shift;
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T u = m.voltage().add(38 - shift).div(6);
    T w = m.voltage().add(66 - shift).div(6);
    T activation =
        m.gate(mGate, u.neg().exprelr().mul(0.182 * 6 * Q), u.exprelr().mul(0.124 * 6 * Q));
    T inactivation =
        m.gate(hGate, w.exprelr().mul(0.015 * 6 * Q), w.neg().exprelr().mul(0.015 * 6 * Q));
    ohmic(m, Ion.NA, m.get(gbar).mul(activation.pow(3).mul(inactivation)));
  }
}

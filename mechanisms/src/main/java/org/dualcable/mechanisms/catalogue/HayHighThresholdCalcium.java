package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The high-voltage-activated calcium current.
 *
 * <pre>
 * i = gbar m²h (v - eca)            r(x) = x / (exp(x) - 1)
 * αm = 0.055·3.8 r(-(v+27)/3.8)     βm = 0.94 exp(-(v+75)/17)
 * αh = 0.000457 exp(-(v+13)/50)     βh = 0.0065 / (1 + exp(-(v+15)/28))
 * </pre>
 */
final class HayHighThresholdCalcium extends HayMechanism {
  private final Parameter gbar = parameter("gbar", 1e-5, Unit.S_PER_CM2);
  private final State mGate = state("m");
  private final State hGate = state("h");

  HayHighThresholdCalcium() {
    super("hay_ca_hva");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T v = m.voltage();
    T alphaM = v.add(27).div(-3.8).exprelr().mul(0.055 * 3.8);
    T betaM = v.add(75).div(-17).exp().mul(0.94);
    T alphaH = v.add(13).div(-50).exp().mul(0.000457);
    T betaH = v.add(15).div(28).sigmoid().mul(0.0065);
    T open = m.gate(mGate, alphaM, betaM).pow(2).mul(m.gate(hGate, alphaH, betaH));
    ohmic(m, Ion.CA, m.get(gbar).mul(open));
  }
}

package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The L-type calcium current, which makes bursts, of the cortical cells of Pospischil et al. (2008,
 * Biol Cybern 99:427). Units are S/cm², mV and ms, with no temperature scaling.
 *
 * <pre>
 * i = gbar q²r (v - eca)           x(y) = y / (exp(y) - 1)
 * αq = 0.209 x(-(v+27)/3.8)        βq = 0.94 exp(-(v+75)/17)
 * αr = 0.000457 exp(-(v+13)/50)    βr = 0.0065 / (1 + exp(-(v+15)/28))
 * </pre>
 */
final class CorticalHighThresholdCalcium extends Mechanism {
  private final Parameter gbar = parameter("gbar", 1e-4, Unit.S_PER_CM2);
  private final State q = state("q");
  private final State r = state("r");

  CorticalHighThresholdCalcium() {
    super("cx_cal");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T v = m.voltage();
    T alphaQ = v.add(27).div(-3.8).exprelr().mul(0.209);
    T betaQ = v.add(75).div(-17).exp().mul(0.94);
    T alphaR = v.add(13).div(-50).exp().mul(0.000457);
    T betaR = v.add(15).div(28).sigmoid().mul(0.0065);
    T open = m.gate(q, alphaQ, betaQ).pow(2).mul(m.gate(r, alphaR, betaR));
    m.ohmic(Ion.CA, m.get(gbar).mul(open));
  }
}

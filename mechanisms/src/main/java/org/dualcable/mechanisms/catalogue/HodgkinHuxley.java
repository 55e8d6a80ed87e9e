package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The squid axon of Hodgkin and Huxley (1952, J Physiol 117:500), with NEURON's names and defaults.
 *
 * <pre>
 * i = gnabar m³h (v - ena) + gkbar n⁴ (v - ek) + gl (v - el)    S/cm², mV
 * αm = r(-(v+40)/10)         βm = 4 exp(-(v+65)/18)             r(x) = x / (exp(x) - 1)
 * αh = 0.07 exp(-(v+65)/20)  βh = 1 / (1 + exp(-(v+35)/10))     1/ms at 6.3 °C, Q10 = 3
 * αn = 0.1 r(-(v+55)/10)     βn = 0.125 exp(-(v+65)/80)
 * </pre>
 */
final class HodgkinHuxley extends Mechanism {
  private final Parameter gnabar = parameter("gnabar", 0.12, Unit.S_PER_CM2);
  private final Parameter gkbar = parameter("gkbar", 0.036, Unit.S_PER_CM2);
  private final Parameter gl = parameter("gl", 0.0003, Unit.S_PER_CM2);
  private final Parameter el = parameter("el", -54.3, Unit.MV);
  private final State mGate = state("m");
  private final State hGate = state("h");
  private final State nGate = state("n");

  HodgkinHuxley() {
    super("hh");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T v = m.voltage();
    T q = m.q10(3, 6.3);
    T alphaM = v.add(40).div(-10).exprelr().mul(q);
    T betaM = v.add(65).div(-18).exp().mul(q.mul(4));
    T alphaH = v.add(65).div(-20).exp().mul(q.mul(0.07));
    T betaH = v.add(35).div(10).sigmoid().mul(q);
    T alphaN = v.add(55).div(-10).exprelr().mul(q.mul(0.1));
    T betaN = v.add(65).div(-80).exp().mul(q.mul(0.125));
    T sodiumOpen = m.gate(mGate, alphaM, betaM).pow(3).mul(m.gate(hGate, alphaH, betaH));
    m.ohmic(Ion.NA, m.get(gnabar).mul(sodiumOpen));
    m.ohmic(Ion.K, m.get(gkbar).mul(m.gate(nGate, alphaN, betaN).pow(4)));
    m.current(m.get(gl).mul(v.sub(m.get(el))));
  }
}

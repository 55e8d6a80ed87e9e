package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The sodium current of the cortical cells of Pospischil et al. (2008, Biol Cybern 99:427). Units
 * are S/cm², mV and ms, with no temperature scaling. For fitting, {@code speed_m} and {@code
 * speed_h} multiply the rates, and {@code shift_h} moves inactivation alone.
 *
 * <pre>
 * i = gbar m³h (v - ena)           u = v - vt    w = u - shift_h    r(x) = x / (exp(x) - 1)
 * αm = 1.28 r(-(u-13)/4)           βm = 1.4 r((u-40)/5)
 * αh = 0.128 exp(-(w-17)/18)       βh = 4 / (1 + exp(-(w-40)/5))
 * </pre>
 */
final class CorticalSodium extends Mechanism {
  private final Parameter gbar = parameter("gbar", 0.05, Unit.S_PER_CM2);
  private final Parameter vt = parameter("vt", -60, Unit.MV);
  private final Parameter shiftH = parameter("shift_h", 0, Unit.MV);
  private final Parameter speedM = parameter("speed_m", 1, Unit.NONE);
  private final Parameter speedH = parameter("speed_h", 1, Unit.NONE);
  private final State mGate = state("m");
  private final State hGate = state("h");

  CorticalSodium() {
    super("cx_na");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T u = m.voltage().sub(m.get(vt));
    T w = u.sub(m.get(shiftH));
    T alphaM = u.sub(13).div(-4).exprelr().mul(m.get(speedM).mul(1.28));
    T betaM = u.sub(40).div(5).exprelr().mul(m.get(speedM).mul(1.4));
    T alphaH = w.sub(17).div(-18).exp().mul(m.get(speedH).mul(0.128));
    T betaH = w.sub(40).div(5).sigmoid().mul(m.get(speedH).mul(4));
    T open = m.gate(mGate, alphaM, betaM).pow(3).mul(m.gate(hGate, alphaH, betaH));
    m.ohmic(Ion.NA, m.get(gbar).mul(open));
  }
}

package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * A synapse with NEURON's Exp2Syn names and defaults, in µS, mV and ms. A spike adds the same to A
 * and B, so that its conductance peaks at its weight. As in NEURON, tau1 is held below tau2.
 *
 * <pre>
 * i = (B - A) (v - e)    A' = -A / tau1    B' = -B / tau2
 * </pre>
 */
final class DoubleExponentialSynapse extends PointMechanism {
  private final Parameter tau1 = parameter("tau1", 0.1, Unit.MS);
  private final Parameter tau2 = parameter("tau2", 10, Unit.MS);
  private final Parameter e = parameter("e", 0, Unit.MV);
  private final State rising = state("A");
  private final State falling = state("B");

  DoubleExponentialSynapse() {
    super("exp2syn");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T fall = m.get(tau2);
    T rise = m.get(tau1).min(fall.mul(0.9999)).max(fall.mul(1e-9));
    T a = m.relax(rising, m.constant(0), rise);
    T b = m.relax(falling, m.constant(0), fall);
    m.current(b.sub(a).mul(m.voltage().sub(m.get(e))));

    T peakTime = rise.mul(fall).div(fall.sub(rise)).mul(fall.div(rise).log());
    T peak = peakTime.div(fall).neg().exp().sub(peakTime.div(rise).neg().exp());
    T jump = m.weight().div(peak);
    m.onSpike(rising, a.add(jump));
    m.onSpike(falling, b.add(jump));
  }
}

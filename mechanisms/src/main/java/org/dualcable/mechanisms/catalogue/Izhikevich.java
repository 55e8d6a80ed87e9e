package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The cell of Izhikevich (2003, IEEE Trans Neural Netw 14:1569), for one compartment with cm = 1.
 * The defaults are his regular spiking. u and I are in mV/ms, which is µA/cm²: on 100,000 µm², an I
 * of 10 is 10 nA.
 *
 * <pre>
 * v' = 0.04 v² + 5 v + 140 - u + I    u' = a (b v - u)    u(0) = b v(0)
 * at v = peak: a spike, v = c, and u grows by d
 * </pre>
 */
final class Izhikevich extends Mechanism {
  private final Parameter rate = parameter("a", 0.02, Unit.PER_MS);
  private final Parameter coupling = parameter("b", 0.2, Unit.PER_MS);
  private final Parameter reset = parameter("c", -65, Unit.MV);
  private final Parameter jump = parameter("d", 8, new Unit("mV/ms"));
  private final Parameter peak = parameter("peak", 30, Unit.MV);
  private final State recovery = state("u");

  Izhikevich() {
    super("izhikevich");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T v = m.voltage();
    T u = m.relax(recovery, m.get(coupling).mul(v), m.get(rate).divInto(1));
    m.current(v.mul(0.04).add(5).mul(v).add(140).sub(u).mul(-1e-3));
    m.when(v, m.get(peak)).set(recovery, u.add(m.get(jump))).setVoltage(m.get(reset)).emitSpike();
  }
}

package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The adaptive exponential integrate-and-fire cell of Brette and Gerstner (2005, J Neurophysiol
 * 94:3637), for one compartment. Conductances and currents are the whole cell's, in µS and nA, and
 * its capacitance C is cm times the area: their 281 pF are 28,100 µm².
 *
 * <pre>
 * C v' = -gl (v - el) + gl delta exp((v - vt) / delta) - w + I    tau_w w' = a (v - el) - w
 * at v = peak: a spike, w grows by b, and v is held at reset for refractory
 * </pre>
 *
 * <p>The default peak is vt + 5 delta, from where v would reach any height within 0.1 ms.
 */
final class AdaptiveExponential extends Mechanism {
  private final Parameter leak = parameter("gl", 0.03, Unit.US);
  private final Parameter rest = parameter("el", -70.6, Unit.MV);
  private final Parameter onset = parameter("vt", -50.4, Unit.MV);
  private final Parameter slope = parameter("delta", 2, Unit.MV);
  private final Parameter coupling = parameter("a", 0.004, Unit.US);
  private final Parameter jump = parameter("b", 0.0805, Unit.NA);
  private final Parameter tau = parameter("tau_w", 144, Unit.MS);
  private final Parameter peak = parameter("peak", -40.4, Unit.MV);
  private final Parameter reset = parameter("reset", -70.6, Unit.MV);
  private final Parameter refractory = parameter("refractory", 0, Unit.MS);
  private final State adaptation = state("w");

  AdaptiveExponential() {
    super("adex");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T v = m.voltage();
    T w = m.get(adaptation);
    T depolarisation = v.sub(m.get(rest));
    T upstroke = v.sub(m.get(onset)).div(m.get(slope)).exp().mul(m.get(slope));
    // 1 nA/µm² is 100 mA/cm².
    m.current(m.get(leak).mul(depolarisation.sub(upstroke)).add(w).mul(m.area().divInto(100)));
    m.derivative(adaptation, m.get(coupling).mul(depolarisation).sub(w).div(m.get(tau)));
    m.when(v, m.get(peak))
        .set(adaptation, w.add(m.get(jump)))
        .setVoltage(m.get(reset))
        .hold(m.get(refractory))
        .emitSpike();
  }
}

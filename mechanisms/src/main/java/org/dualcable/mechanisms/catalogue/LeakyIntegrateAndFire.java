package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.Unit;

/**
 * The leaky integrate-and-fire cell, for one compartment. Its conductance is the whole cell's, in
 * µS, and its capacitance C is cm times the area: 10,000 µm² make 100 pF.
 *
 * <pre>
 * C v' = -gl (v - el) + I    at v = threshold: a spike, and v is held at reset for refractory
 * </pre>
 *
 * <p>A cell that starts above the threshold fires at once. After that only a rise through it
 * counts, so reset must lie below it.
 */
final class LeakyIntegrateAndFire extends Mechanism {
  private final Parameter leak = parameter("gl", 0.01, Unit.US);
  private final Parameter rest = parameter("el", -65, Unit.MV);
  private final Parameter threshold = parameter("threshold", -50, Unit.MV);
  private final Parameter reset = parameter("reset", -65, Unit.MV);
  private final Parameter refractory = parameter("refractory", 2, Unit.MS);

  LeakyIntegrateAndFire() {
    super("lif");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T v = m.voltage();
    // 1 nA/µm² is 100 mA/cm².
    m.current(m.get(leak).mul(v.sub(m.get(rest))).mul(m.area().divInto(100)));
    m.when(v, m.get(threshold)).setVoltage(m.get(reset)).hold(m.get(refractory)).emitSpike();
  }
}

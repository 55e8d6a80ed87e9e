package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * A gap junction that the voltage across it closes, in µS, mV and ms.
 *
 * <pre>
 * i = conductance open (v - peer)
 * tau open' = residual + (1 - residual) exp(-((v - peer) / width)²) - open
 * </pre>
 *
 * <p>The default tau makes the gate all but instantaneous. It is a state all the same: the steady
 * current falls with voltage in places, and that slope would upset the step of a strong junction.
 */
final class GatedJunction extends PointMechanism {
  private final Parameter conductance = parameter("conductance", 0.001, Unit.US);
  private final Parameter residual = parameter("residual", 0.2, Unit.NONE);
  private final Parameter width = parameter("width", 10, Unit.MV);
  private final Parameter tau = parameter("tau", 0.01, Unit.MS);
  private final State open = state("open");

  GatedJunction() {
    super("gap_vdep");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T across = m.voltage().sub(m.peerVoltage());
    T gated = across.div(m.get(width)).pow(2).neg().exp();
    T steady = m.get(residual).add(m.get(residual).subFrom(1).mul(gated));
    m.current(m.get(conductance).mul(m.relax(open, steady, m.get(tau))).mul(across));
  }
}

package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * A synapse with NEURON's ExpSyn names and defaults, in µS, mV and ms. A spike adds its weight to
 * g.
 *
 * <pre>
 * i = g (v - e)    g' = -g / tau
 * </pre>
 */
final class ExponentialSynapse extends PointMechanism {
  private final Parameter tau = parameter("tau", 0.1, Unit.MS);
  private final Parameter e = parameter("e", 0, Unit.MV);
  private final State g = state("g");

  ExponentialSynapse() {
    super("expsyn");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T conductance = m.relax(g, m.constant(0), m.get(tau));
    m.onSpike(g, conductance.add(m.weight()));
    m.current(conductance.mul(m.voltage().sub(m.get(e))));
  }
}

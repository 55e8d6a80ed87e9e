package org.dualcable.benchmarks.survey;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/** A made-up sodium channel with two closed states, an open one and an inactive one. */
final class SchemeSodium extends Mechanism {
  private final Parameter gbar = parameter("gbar", 0.1, Unit.S_PER_CM2);
  private final Parameter inactivation = parameter("inactivation", 1.5, Unit.PER_MS);
  private final Parameter half = parameter("half", -35, Unit.MV);
  private final State deep = state("deep");
  private final State closed = state("closed");
  private final State open = state("open");
  private final State inactive = state("inactive");

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T u = m.voltage().sub(m.get(half));
    T opening = u.div(14).exp().mul(3);
    T closing = u.div(-14).exp().mul(3);
    m.transition(deep, closed, opening.mul(2), closing);
    m.transition(closed, open, opening, closing.mul(2));
    m.transition(open, inactive, m.get(inactivation), m.constant(0.002));
    m.transition(inactive, deep, u.add(30).div(-15).exp().mul(0.15), m.constant(0.005));
    m.ohmic(Ion.NA, m.get(gbar).mul(m.get(open)));
  }
}

package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Link;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The firing rate f in Hz, as low-passed turns of two states about a centre in their plane
 * (Landsmeer et al., arXiv:2412.07327). It carries no current. The links x and y are {@code hh.h}
 * and {@code hh.m} unless the model points them elsewhere; anticlockwise turns count up.
 *
 * <pre>
 * phi = atan2(y - y0, x - x0)    tau f' = 1000 phi' / 2π - f    ms
 * </pre>
 *
 * <p>The paper's centre is (0.5, 0.5), which a standard Hodgkin-Huxley spike does not enclose. Each
 * step adds the angle from the last point to the new one, so that a spike is exactly one turn.
 */
final class FiringRate extends Mechanism {
  private final Parameter centreX = parameter("x0", 0.2, Unit.NONE);
  private final Parameter centreY = parameter("y0", 0.5, Unit.NONE);
  private final Parameter tau = parameter("tau", 10_000, Unit.MS);
  private final Link xLink = link("x", "hh.h");
  private final Link yLink = link("y", "hh.m");
  private final State rate = state("f");
  private final State lastX = state("last_x");
  private final State lastY = state("last_y");

  FiringRate() {
    super("firing_rate");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T x = m.get(xLink).sub(m.get(centreX));
    T y = m.get(yLink).sub(m.get(centreY));
    T cross = m.get(lastX).mul(y).sub(m.get(lastY).mul(x));
    T dot = m.get(lastX).mul(x).add(m.get(lastY).mul(y));
    T gained = cross.atan2(dot).mul(1000 / (2 * Math.PI)).sub(m.get(rate).mul(m.dt()));
    m.next(rate, m.get(rate).add(gained.mul(m.get(tau).divInto(1))));
    m.initial(lastX, x);
    m.initial(lastY, y);
    m.next(lastX, x);
    m.next(lastY, y);
  }
}

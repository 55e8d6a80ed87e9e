package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The h-current, which makes the sag, of the pyramidal cell of Kole, Hallermann and Stuart (2006).
 * Units are S/cm², mV and ms, with no temperature scaling. For fitting, {@code shift} moves it
 * along the voltage axis and {@code speed} multiplies the rates.
 *
 * <pre>
 * i = gbar q (v - e)                    u = v - shift    r(x) = x / (exp(x) - 1)
 * αq = 0.00643 11.9 r((u+154.9)/11.9)    βq = 0.193 exp(u/33.1)
 * </pre>
 */
final class CorticalH extends Mechanism {
  private final Parameter gbar = parameter("gbar", 1e-4, Unit.S_PER_CM2);
  private final Parameter e = parameter("e", -45, Unit.MV);
  private final Parameter shift = parameter("shift", 0, Unit.MV);
  private final Parameter speed = parameter("speed", 1, Unit.NONE);
  private final State q = state("q");

  CorticalH() {
    super("cx_h");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T u = m.voltage().sub(m.get(shift));
    T alpha = u.add(154.9).div(11.9).exprelr().mul(m.get(speed).mul(0.00643 * 11.9));
    T beta = u.div(33.1).exp().mul(m.get(speed).mul(0.193));
    m.current(m.get(gbar).mul(m.gate(q, alpha, beta)).mul(m.voltage().sub(m.get(e))));
  }
}

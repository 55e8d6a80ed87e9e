package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Noise;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * An injected noise current in nA, which depolarises when it is positive. x is an
 * Ornstein-Uhlenbeck process that starts at 0, and settles to unit variance with the correlation
 * time tau in ms.
 *
 * <pre>
 * injected = mean + amplitude x^power    dx = -x dt / tau + sqrt(2 / tau) dW
 * </pre>
 *
 * <p>At the default power of 1, the amplitude is the standard deviation. A power of 4 gives rare,
 * strong pulses. The power must be whole, since x is negative half of the time.
 */
final class OrnsteinUhlenbeckCurrent extends PointMechanism {
  private final Parameter mean = parameter("mean", 0, Unit.NA);
  private final Parameter amplitude = parameter("amplitude", 0.01, Unit.NA);
  private final Parameter tau = parameter("tau", 10, Unit.MS);
  private final Parameter power = parameter("power", 1, Unit.NONE);
  private final State x = state("x");
  private final Noise white = noise("w");

  OrnsteinUhlenbeckCurrent() {
    super("ou");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T kick = m.get(tau).mul(2).sqrt().mul(m.get(white));
    m.initial(x, m.constant(0));
    T shaped = m.relax(x, kick, m.get(tau)).pow(m.get(power));
    m.current(m.get(mean).add(m.get(amplitude).mul(shaped)).neg());
  }
}

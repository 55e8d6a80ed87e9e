package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.Unit;

/**
 * A potassium current of {@link BoltzmannGate}s, of which a fraction f inactivates: i = gbar n² (1
 * - f + f h) (v - ek). It is a delayed rectifier whose spikes widen along a train, or a D-current.
 */
final class BoltzmannTransientPotassium extends Mechanism {
  private final Parameter gbar = parameter("gbar", 0.01, Unit.S_PER_CM2);
  private final Parameter fraction = parameter("fraction", 0.5, Unit.NONE);
  private final BoltzmannGate activation =
      BoltzmannGate.of(state("n"), this::parameter, -15, 8, 1.5, 1.5);
  private final BoltzmannGate inactivation =
      BoltzmannGate.of(state("h"), this::parameter, -30, -6, 300, 10);

  BoltzmannTransientPotassium() {
    super("boltzmann_kt");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T available = inactivation.open(m).sub(1).mul(m.get(fraction)).add(1);
    m.ohmic(Ion.K, m.get(gbar).mul(activation.open(m).pow(2)).mul(available));
  }
}

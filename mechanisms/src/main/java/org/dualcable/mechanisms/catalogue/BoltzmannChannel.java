package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.Unit;

/**
 * A current of one {@link BoltzmannGate}: i = gbar n (v - e). By its ion and its parameters it is a
 * persistent sodium current, an M-current, an inward rectifier, or an after-hyperpolarisation that
 * each spike adds to.
 */
final class BoltzmannChannel extends Mechanism {
  private final Parameter gbar = parameter("gbar", 1e-4, Unit.S_PER_CM2);
  private final BoltzmannGate activation =
      BoltzmannGate.of(state("n"), this::parameter, -35, 8, 30, 30);

  private final Ion ion;

  BoltzmannChannel(String name, Ion ion) {
    super(name);
    this.ion = ion;
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    m.ohmic(ion, m.get(gbar).mul(activation.open(m)));
  }
}

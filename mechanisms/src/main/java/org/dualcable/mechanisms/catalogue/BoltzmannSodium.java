package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.Unit;

/**
 * A sodium current of {@link BoltzmannGate}s: i = gbar m³ h s (v - ena). The slow inactivation s
 * lowers the peaks along a train. A fourth gate, a, moves m and h up by shift × a: the threshold of
 * a real cell rises with depolarisation, as its axon inactivates, while its peaks hardly fall.
 */
final class BoltzmannSodium extends Mechanism {
  private final Parameter gbar = parameter("gbar", 0.06, Unit.S_PER_CM2);
  private final BoltzmannGate activation =
      BoltzmannGate.of(state("m"), this::parameter, -35, 5, 0.1, 0.1);
  private final BoltzmannGate fast = BoltzmannGate.of(state("h"), this::parameter, -40, -4, 5, 0.7);
  private final BoltzmannGate slow =
      BoltzmannGate.of(state("s"), this::parameter, -30, -6, 300, 30);

  private final BoltzmannGate accommodation =
      BoltzmannGate.of(state("a"), this::parameter, -30, 7, 15, 15);
  private final Parameter shift = parameter("shift", 0, Unit.MV);

  BoltzmannSodium() {
    super("boltzmann_na");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T v = m.voltage().sub(m.get(shift).mul(accommodation.open(m)));
    T open = activation.open(m, v).pow(3).mul(fast.open(m, v)).mul(slow.open(m));
    m.ohmic(Ion.NA, m.get(gbar).mul(open));
  }
}

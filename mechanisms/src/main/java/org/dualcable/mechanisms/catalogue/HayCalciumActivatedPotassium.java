package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The small-conductance calcium-activated potassium current.
 *
 * <pre>
 * i = gbar z (v - ek)
 * z∞ = 1 / (1 + (0.00043 mM / cai)^4.8)    τz = tau
 * </pre>
 */
final class HayCalciumActivatedPotassium extends HayMechanism {
  private final Parameter gbar = parameter("gbar", 1e-6, Unit.S_PER_CM2);
  private final Parameter tau = parameter("tau", 1, Unit.MS);
  private final State z = state("z");

  HayCalciumActivatedPotassium() {
    super("hay_sk");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    // The floor keeps the logarithm finite in an emptied pool; z∞ is below 1e-17 there.
    T steady = inside(m, Ion.CA).max(1e-7).div(0.00043).log().mul(4.8).sigmoid();
    ohmic(m, Ion.K, m.get(gbar).mul(m.relax(z, steady, m.get(tau))));
  }
}

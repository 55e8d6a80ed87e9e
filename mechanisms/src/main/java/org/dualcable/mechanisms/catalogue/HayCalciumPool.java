package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * Calcium in a shell under the membrane. {@code gamma} is the fraction that no buffer binds.
 * Wherever this is painted, eca follows Nernst.
 *
 * <pre>
 * cai' = -1e4 gamma ica / (2 F depth) - (cai - rest) / decay    mM/ms; ica in mA/cm², depth in µm
 * </pre>
 */
final class HayCalciumPool extends HayMechanism {
  private final Parameter gamma = parameter("gamma", 0.05, Unit.NONE);
  private final Parameter decay = parameter("decay", 80, Unit.MS);
  private final Parameter depth = parameter("depth", 0.1, Unit.UM);
  private final Parameter rest = parameter("rest", 1e-4, Unit.MM);
  private final State calcium = insideConcentration(Ion.CA);

  HayCalciumPool() {
    super("hay_ca");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T perCurrent = m.get(gamma).div(m.get(depth)).mul(-1e4 / (2 * Ion.FARADAY));
    T removed = m.get(calcium).sub(m.get(rest)).div(m.get(decay));
    m.derivative(calcium, m.totalCurrent(Ion.CA).mul(perCurrent).sub(removed));
    followNernst(m, Ion.CA);
  }
}

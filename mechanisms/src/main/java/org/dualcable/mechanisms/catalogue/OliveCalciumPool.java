package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * The calcium pool of the inferior olive cell of de Gruijl et al. (2012, PLoS Comput Biol
 * 8:e1002814). Units are S/cm², mV and ms, with no temperature scaling.
 *
 * <pre>
 * cai' = -influx ica - decay cai    cai(0) = cai0
 * ica is in mA/cm², and cai in the model's own unit, not mM
 * </pre>
 */
final class OliveCalciumPool extends Mechanism {
  private final Parameter influx = parameter("influx", 3000, new Unit("cm2/mA/ms"));
  private final Parameter decay = parameter("decay", 0.075, Unit.PER_MS);
  private final Parameter start = parameter("cai0", 3.715, Unit.NONE);
  private final State calcium = insideConcentration(Ion.CA);

  OliveCalciumPool() {
    super("io_ca");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T entering = m.get(influx).mul(m.totalCurrent(Ion.CA)).neg();
    m.initial(calcium, m.get(start));
    m.derivative(calcium, entering.sub(m.get(decay).mul(m.get(calcium))));
  }
}

package example;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/** The fast A current of thalamic relay cells, after Huguenard and McCormick (1992). */
public final class TransientPotassium extends Mechanism {
  private final Parameter gbar = parameter("gbar", 0.002, Unit.S_PER_CM2);
  private final Parameter half = parameter("half", -60, Unit.MV);
  private final Parameter decay = parameter("decay", 19, Unit.MS);
  private final State a = state("a");
  private final State b = state("b");

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T v = m.voltage();
    T rateA = v.add(35.82).div(19.69).exp().add(v.add(79.69).div(-12.7).exp());
    T rateB = v.add(46.05).div(5).exp().add(v.add(238.4).div(-37.45).exp());
    T tauB = v.add(63).select(m.get(decay), rateB.divInto(1));
    T open = m.relax(a, v.sub(m.get(half)).div(8.5).sigmoid(), rateA.divInto(1).add(0.37));
    T available = m.relax(b, v.add(78).div(-6).sigmoid(), tauB);
    m.ohmic(Ion.K, m.get(gbar).mul(open.pow(4)).mul(available));
  }
}

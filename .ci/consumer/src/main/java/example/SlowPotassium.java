package example;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/** A potassium current with one slow gate. */
public final class SlowPotassium extends Mechanism {
  private final Parameter gbar = parameter("gbar", 0.001, Unit.S_PER_CM2);
  private final Parameter half = parameter("half", -35, Unit.MV);
  private final State w = state("w");

  public SlowPotassium() {
    super("slow_k");
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T steady = m.voltage().sub(m.get(half)).div(10).sigmoid();
    m.ohmic(Ion.K, m.get(gbar).mul(m.relax(w, steady, m.constant(20))));
  }
}

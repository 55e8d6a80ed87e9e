package org.dualcable.solver.internal.plan;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.internal.Evaluation;

/** Holds an ion's reversal potential at the Nernst potential of its starting concentrations. */
final class StartingNernst extends Mechanism {
  private final Ion ion;
  private final State reversal;

  StartingNernst(Ion ion) {
    super(ion.name() + "_nernst_at_start");
    this.ion = ion;
    reversal = state("e" + ion.name());
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    m.initial(reversal, ion.nernst(m.inside(ion), m.outside(ion), m.temperature()));
    ((Evaluation<T>) m).holdReversal(ion, reversal);
  }
}

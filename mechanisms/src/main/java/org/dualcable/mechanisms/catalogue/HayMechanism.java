package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.internal.Evaluation;

/**
 * A mechanism of the layer 5 pyramidal cell of Hay et al. (2011, PLoS Comput Biol 7:e1002107).
 * Units are S/cm², mV and ms. The rates are those at 34 °C, whatever the run's temperature.
 *
 * <p>The cell was built under NEURON's rule for ions, so these keep it: a reversal potential
 * follows Nernst wherever a mechanism reads or sets a concentration of its ion.
 */
abstract class HayMechanism extends Mechanism {
  /** The q of the equations, which takes rates measured at 21 °C to 34 °C with a Q10 of 2.3. */
  static final double Q = Math.pow(2.3, (34 - 21) / 10.0);

  HayMechanism(String name) {
    super(name);
  }

  /** exp(-x²). */
  static <T extends Real<T>> T bell(T x) {
    return x.mul(x).neg().exp();
  }

  static <T extends Real<T>> void ohmic(Membrane<T> m, Ion ion, T conductance) {
    m.ohmic(ion, conductance);
    followNernst(m, ion);
  }

  static <T extends Real<T>> T inside(Membrane<T> m, Ion ion) {
    if (m instanceof Evaluation<T> evaluation) {
      evaluation.useConcentration(ion);
    }
    return m.inside(ion);
  }

  static void followNernst(Membrane<?> m, Ion ion) {
    if (m instanceof Evaluation<?> evaluation) {
      evaluation.followNernst(ion);
    }
  }
}

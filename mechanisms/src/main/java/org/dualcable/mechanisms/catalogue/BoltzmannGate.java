package org.dualcable.mechanisms.catalogue;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;

/**
 * A gate that is made to be fitted: each of its four parameters sets one thing that a trace shows.
 * Units are mV and ms, with no temperature scaling. With a negative slope it closes on
 * depolarisation.
 *
 * <pre>
 * x∞ = 1 / (1 + exp(-(v - half) / slope))    1/τ = x∞ / tau_open + (1 - x∞) / tau_close
 * </pre>
 */
record BoltzmannGate(
    State state, Parameter half, Parameter slope, Parameter tauOpen, Parameter tauClose) {
  /** How a mechanism declares a parameter. */
  interface Declaration {
    Parameter of(String name, double value, Unit unit);
  }

  /** Its parameters are named after its state, as {@code n_half} is after {@code n}. */
  static BoltzmannGate of(
      State state,
      Declaration declare,
      double half,
      double slope,
      double tauOpen,
      double tauClose) {
    String prefix = state.name() + "_";
    return new BoltzmannGate(
        state,
        declare.of(prefix + "half", half, Unit.MV),
        declare.of(prefix + "slope", slope, Unit.MV),
        declare.of(prefix + "tau_open", tauOpen, Unit.MS),
        declare.of(prefix + "tau_close", tauClose, Unit.MS));
  }

  <T extends Real<T>> T open(Membrane<T> m) {
    return open(m, m.voltage());
  }

  /** The gate as if the membrane were at another voltage. */
  <T extends Real<T>> T open(Membrane<T> m, T voltage) {
    T steady = voltage.sub(m.get(half)).div(m.get(slope)).sigmoid();
    T rate = steady.div(m.get(tauOpen)).add(steady.subFrom(1).div(m.get(tauClose)));
    return m.relax(state, steady, rate.divInto(1));
  }
}

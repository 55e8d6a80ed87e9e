package org.dualcable.mechanisms;

import org.dualcable.ad.Real;

/**
 * What a mechanism sees of its compartment, and where it states its equations. Times are ms,
 * voltages mV and concentrations mM. Currents are outward positive, in mA/cm², or in nA for a
 * {@link PointMechanism}.
 *
 * <p>A state follows at most one of {@link #gate}, {@link #relax}, {@link #derivative}, {@link
 * #transition} and {@link #next}. With none, it stays as it is.
 */
public interface Membrane<T extends Real<T>> {
  /** The membrane potential. */
  T voltage();

  /** The potential on the far side of a gap junction. Each side states the current leaving it. */
  T peerVoltage();

  /** The time. On fixed steps it is the middle of the step for currents, and its end for states. */
  T time();

  /** The length of the step. Only {@link #next} should need it, and both need fixed steps. */
  T dt();

  /** The temperature, °C. */
  T temperature();

  /** The compartment's mean diameter, µm. */
  T diameter();

  /** The compartment's membrane area, µm². */
  T area();

  /** A parameter's value here. */
  T get(Parameter parameter);

  /** A state's value at the start of the step. */
  T get(State state);

  /** The value of another mechanism's state. */
  T get(Link link);

  /** Gaussian white noise dW/dt, in ms^-1/2. It is constant over a step, with variance 1/dt. */
  T get(Noise noise);

  /** The ion's reversal potential. */
  T reversal(Ion ion);

  /** The ion's concentration inside the membrane. */
  T inside(Ion ion);

  /** The ion's concentration outside the membrane. */
  T outside(Ion ion);

  /** The ion's current density, mA/cm², summed over the compartment. It is for state equations. */
  T totalCurrent(Ion ion);

  /** Adds a current that no particular ion carries. */
  void current(T current);

  /** Adds a current that the ion carries. */
  void current(Ion ion, T current);

  /**
   * A gate with opening and closing rates in 1/ms. It starts at steady state. Returns its value.
   */
  T gate(State state, T alpha, T beta);

  /** A state that approaches a steady value, at which it starts. Returns its value. */
  T relax(State state, T steady, T tau);

  /**
   * Any other state equation, per ms. The state starts at 0 unless {@link #initial} says otherwise.
   * A linear equation that stands alone is solved exactly; the others implicitly, together.
   */
  void derivative(State state, T rate);

  /**
   * One reversible step of a kinetic scheme, with rates in 1/ms. A scheme is solved implicitly and
   * conserves its total. Unless a state of it has an {@link #initial} value, it starts at the
   * steady state that sums to 1.
   */
  void transition(State from, State to, T forward, T backward);

  /** The state's value after this step, for rules that are not differential equations. */
  void next(State state, T value);

  /** The state's value at time 0. */
  void initial(State state, T value);

  /** The weight of the arriving spike, for use in {@link #onSpike}. */
  T weight();

  /** The state's value just after a spike arrives. This makes a point mechanism a synapse. */
  void onSpike(State state, T value);

  /**
   * An event at each rise of a quantity through a level, such as the reset of an integrate-and-fire
   * cell: {@code m.when(v, threshold).setVoltage(reset).emitSpike()}. The time of the crossing
   * carries its sensitivities, which a reset written with {@link Real#select} would lose.
   */
  default ThresholdEvent<T> when(T quantity, T level) {
    throw new UnsupportedOperationException("this membrane has no threshold events");
  }

  /** A constant. */
  default T constant(double value) {
    return dt().constant(value);
  }

  /** Adds the current {@code conductance * (voltage - reversal)}, in S/cm² or µS. */
  default void ohmic(Ion ion, T conductance) {
    current(ion, conductance.mul(voltage().sub(reversal(ion))));
  }

  /** Adds the Goldman-Hodgkin-Katz current density for a permeability in cm/s. */
  default void ghk(Ion ion, T permeability) {
    T u = voltage().mul(ion.valence()).div(Ion.thermalVoltage(temperature()));
    T flux = inside(ion).mul(u.neg().exprelr()).sub(outside(ion).mul(u.exprelr()));
    current(ion, permeability.mul(flux).mul(1e-3 * ion.valence() * Ion.FARADAY));
  }

  /** The factor on rates that were measured at {@code celsius} and grow q10-fold in 10 °C. */
  default T q10(double q10, double celsius) {
    return temperature().sub(celsius).mul(Math.log(q10) / 10).exp();
  }
}

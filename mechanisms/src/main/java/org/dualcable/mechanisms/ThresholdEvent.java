package org.dualcable.mechanisms;

import org.dualcable.ad.Real;

/**
 * What happens when a quantity rises through a level; see {@link Membrane#when}. All values are
 * those at the instant of the crossing, before any of them takes effect.
 */
public interface ThresholdEvent<T extends Real<T>> {
  /** Sets a state. */
  ThresholdEvent<T> set(State state, T value);

  /** Sets the compartment's voltage, mV. */
  ThresholdEvent<T> setVoltage(T voltage);

  /** Holds the compartment's voltage for a refractory time in ms. States go on. */
  ThresholdEvent<T> hold(T duration);

  /** Makes the crossing a spike of this compartment, in place of the rise through -10 mV. */
  ThresholdEvent<T> emitSpike();
}

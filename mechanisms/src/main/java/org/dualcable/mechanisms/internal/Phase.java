package org.dualcable.mechanisms.internal;

/** Why a mechanism's equations are being evaluated. Results for other phases are ignored. */
public enum Phase {
  INITIAL,
  CURRENT,
  ADVANCE,
  RECEIVE,
  /** The continuous form: rates of change, currents and algebraic states, at one instant. */
  RATES,
  /** The threshold events. */
  THRESHOLD
}

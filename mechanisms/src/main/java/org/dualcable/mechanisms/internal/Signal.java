package org.dualcable.mechanisms.internal;

/** The kinds of number that a mechanism reads from outside itself. */
public enum Signal {
  VOLTAGE,
  PEER_VOLTAGE,
  TIME,
  DT,
  TEMPERATURE,
  DIAMETER,
  AREA,
  WEIGHT,
  /** This and the next two come with the handle's index. */
  PARAMETER,
  LINK,
  NOISE,
  /** This and the rest come with the ion. */
  REVERSAL,
  INSIDE,
  OUTSIDE,
  TOTAL_CURRENT
}

package org.dualcable.tuning.fit;

/** How a parameter is drawn for a random start, and searched. */
public enum Scale {
  /** By equal differences. */
  LINEAR,
  /** By equal factors; the parameter must be positive. */
  LOG
}

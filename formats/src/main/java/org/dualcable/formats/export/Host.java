package org.dualcable.formats.export;

/** A simulator that can run an exported gradient model. */
public enum Host {
  NEURON,
  ARBOR
}

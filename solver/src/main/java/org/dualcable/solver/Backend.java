package org.dualcable.solver;

/** The numbers that a simulation runs on. All run the same method, and agree to rounding. */
public enum Backend {
  /** Recorded once and compiled to SIMD bytecode. */
  COMPILED,
  /** Dual number objects: slow, but breakpoints in a mechanism work. */
  DUAL,
  /** commons-math3's DerivativeStructure: slowest, and an independent check. */
  DERIVATIVE_STRUCTURE
}

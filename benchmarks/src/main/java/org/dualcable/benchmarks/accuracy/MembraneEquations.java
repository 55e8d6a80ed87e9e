package org.dualcable.benchmarks.accuracy;

import java.util.Map;
import org.dualcable.solver.Setup;

/** A membrane with its partial derivatives written out by hand. Units are mV, ms and mA/cm². */
interface MembraneEquations {
  /** An outward current density, and its partials by voltage, each gate and each parameter. */
  @SuppressWarnings("ArrayRecordComponent") // It is read once, and never compared.
  record Current(double value, double byVoltage, double[] byGate, double[] byParameter) {}

  /** A gate's opening and closing rates, and their slopes by voltage. */
  record Rates(double alpha, double alphaSlope, double beta, double betaSlope) {}

  /** The parameters, in the order of {@link Current#byParameter}. */
  Map<String, Double> parameters();

  /** The gates' names in a probe, in order. */
  String[] gates();

  Current current(double v, double[] gates);

  Rates[] rates(double v);

  /** The catalogue's mechanism that has the same equations. */
  Setup counterpart();
}

package org.dualcable.mechanisms;

import org.dualcable.ad.Real;

/** An ion species. Mechanisms that use the same name in a compartment share its pool. */
public record Ion(String name, int valence) {
  public static final Ion NA = new Ion("na", 1);
  public static final Ion K = new Ion("k", 1);
  public static final Ion CA = new Ion("ca", 2);

  /** The Faraday constant, C/mol. */
  public static final double FARADAY = 96485.33212331001;

  /** The gas constant, J/(mol K). */
  public static final double GAS_CONSTANT = 8.31446261815324;

  /** RT/F in mV, at a temperature in °C. */
  public static <T extends Real<T>> T thermalVoltage(T celsius) {
    return celsius.add(273.15).mul(1000 * GAS_CONSTANT / FARADAY);
  }

  /** The Nernst potential in mV, from concentrations in one unit and a temperature in °C. */
  public <T extends Real<T>> T nernst(T inside, T outside, T celsius) {
    return thermalVoltage(celsius).div(valence).mul(outside.div(inside).log());
  }
}

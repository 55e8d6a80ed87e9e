package org.dualcable.mechanisms.internal;

import org.dualcable.mechanisms.Ion;

/** NEURON's defaults, in mV and mM, for ions of which a cell says nothing. */
public final class IonDefaults {
  private IonDefaults() {}

  public static double reversal(Ion ion) {
    return pick(ion, 50, -77, 12.5 * Math.log(2 / 5e-5), 0);
  }

  public static double inside(Ion ion) {
    return pick(ion, 10, 54.4, 5e-5, 1);
  }

  public static double outside(Ion ion) {
    return pick(ion, 140, 2.5, 2, 1);
  }

  private static double pick(
      Ion ion, double sodium, double potassium, double calcium, double other) {
    return switch (ion.name()) {
      case "na" -> sodium;
      case "k" -> potassium;
      case "ca" -> calcium;
      default -> other;
    };
  }
}

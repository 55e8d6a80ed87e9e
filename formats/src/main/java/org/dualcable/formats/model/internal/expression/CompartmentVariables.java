package org.dualcable.formats.model.internal.expression;

import org.dualcable.mechanisms.Unit;

/**
 * The variables that a homeostatic rule may name, such as {@code v}, {@code cai} or {@code hh.m}.
 */
public final class CompartmentVariables {
  private CompartmentVariables() {}

  /** Whether a name has the form of a compartment's variable. The solver knows if there is one. */
  static boolean isVariable(String name) {
    return name.contains(".") || (!unitOf(name).equals(Unit.NONE) && !name.equals("pi"));
  }

  /** The unit of a compartment's variable, where it is known. */
  public static Unit unitOf(String variable) {
    return switch (variable) {
      case "v" -> Unit.MV;
      case "t" -> Unit.MS;
      case "firing_rate.f" -> Unit.HZ;
      default -> variable.matches("\\w+[io]") ? Unit.MM : Unit.NONE;
    };
  }
}

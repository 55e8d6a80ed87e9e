package org.dualcable.mechanisms;

/** A number that a model may set, fit and differentiate by. See {@link Mechanism#parameter}. */
public final class Parameter {
  private final String name;
  private final double defaultValue;
  private final Unit unit;

  Parameter(String name, double defaultValue, Unit unit) {
    this.name = name;
    this.defaultValue = defaultValue;
    this.unit = unit;
  }

  /** The name by which a model sets it. */
  public String name() {
    return name;
  }

  /** Its value where the model gives none. */
  public double defaultValue() {
    return defaultValue;
  }

  /** The unit of its values. */
  public Unit unit() {
    return unit;
  }

  @Override
  public String toString() {
    return name;
  }
}

package org.dualcable.solver;

/** A threshold crossing of a cell, with the sensitivities of its time. */
public final class Spike {
  private final String cell;
  private final double time;
  private final double[] sensitivities;

  /** A spike; {@code sensitivities} are by the simulation's parameters, in their order. */
  public Spike(String cell, double time, double[] sensitivities) {
    this.cell = cell;
    this.time = time;
    this.sensitivities = sensitivities.clone();
  }

  /** The cell's name. */
  public String cell() {
    return cell;
  }

  /** The time, interpolated within its step, ms. */
  public double time() {
    return time;
  }

  /** The time's derivatives by the simulation's parameters, in their order. */
  public double[] sensitivities() {
    return sensitivities.clone();
  }

  @Override
  public String toString() {
    return cell + " at " + time + " ms";
  }
}

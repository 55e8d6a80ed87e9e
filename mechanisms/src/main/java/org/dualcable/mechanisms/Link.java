package org.dualcable.mechanisms;

/** A state of another mechanism in the same compartment. See {@link Mechanism#link}. */
public final class Link {
  private final String name;
  private final String defaultTarget;

  Link(String name, String defaultTarget) {
    this.name = name;
    this.defaultTarget = defaultTarget;
  }

  /** The name by which a model links it. */
  public String name() {
    return name;
  }

  /** {@code mechanism.state}, unless the model links it elsewhere; empty if the model must. */
  public String defaultTarget() {
    return defaultTarget;
  }

  @Override
  public String toString() {
    return name;
  }
}

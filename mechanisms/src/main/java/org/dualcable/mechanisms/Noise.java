package org.dualcable.mechanisms;

/** An independent source of white noise in each instance. See {@link Mechanism#noise}. */
public final class Noise {
  private final String name;

  Noise(String name) {
    this.name = name;
  }

  /** Its name in the mechanism. */
  public String name() {
    return name;
  }

  @Override
  public String toString() {
    return name;
  }
}

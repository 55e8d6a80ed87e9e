package org.dualcable.benchmarks.speed;

/** The cost of starting and ending a JVM, which a cold run is compared with. */
public final class BareJvm {
  private BareJvm() {}

  /** Ends at once. */
  public static void main(String[] args) {}
}

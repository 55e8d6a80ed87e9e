package org.dualcable.mechanisms;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A number that a mechanism carries from step to step. See {@link Mechanism#state}. */
public final class State {
  private final String name;
  private final @Nullable Ion ion;
  private final boolean outside;

  State(String name, @Nullable Ion ion, boolean outside) {
    this.name = name;
    this.ion = ion;
    this.outside = outside;
  }

  /** The name that probes use. */
  public String name() {
    return name;
  }

  /** The ion whose concentration this is, if it is one. */
  public Optional<Ion> ion() {
    return Optional.ofNullable(ion);
  }

  /** Whether this is a concentration outside the membrane. */
  public boolean isOutside() {
    return outside;
  }

  @Override
  public String toString() {
    return name;
  }
}

package org.dualcable.mechanisms.internal;

import org.dualcable.ad.Real;

/** Supplies one instance of a mechanism with what it reads. */
public interface Surroundings<T extends Real<T>> {
  /** The signal's value; {@code which} is an index or an ion as {@link Signal} says, or else 0. */
  T read(Signal signal, Object which);

  /** The value of a signal that needs no index or ion. */
  default T read(Signal signal) {
    return read(signal, 0);
  }
}

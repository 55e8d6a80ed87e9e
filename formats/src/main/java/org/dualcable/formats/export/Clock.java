package org.dualcable.formats.export;

import org.dualcable.solver.RunSettings;

/** The steps of a run. */
final class Clock {
  private Clock() {}

  /** The number of steps before time 0. */
  static long settling(RunSettings settings) {
    return Math.round(settings.settling() / settings.dt());
  }
}

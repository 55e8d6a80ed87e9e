package org.dualcable.formats.export;

/** What a copy of a mechanism is for. Each runs one step of the host behind what it listens to. */
enum CopyPurpose {
  /** The model itself. */
  MODEL(0, ""),
  /** In a shadow of the cell, whose voltage is the sensitivity to one parameter. */
  GRADIENT(1, "_gradient"),
  /** Follows a shadow, and shows the sensitivity of a homeostatic error as a voltage. */
  SENSOR(2, "_sensor");

  /** Steps behind the model. */
  final int lag;

  final String suffix;

  CopyPurpose(int lag, String suffix) {
    this.lag = lag;
    this.suffix = suffix;
  }
}

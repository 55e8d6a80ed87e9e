package org.dualcable.formats.model.internal.toml;

import java.util.Locale;

/** The most that a model file may ask for. Each is checked before anything is allocated. */
public enum Limits {
  CHARACTERS(16_000_000, "characters"),
  NAMES(10_000, "parameters and constants"),
  CELLS(1_000_000, "cells and spike sources"),
  COMPARTMENTS(5_000_000, "compartments"),
  ATTACHMENTS(5_000_000, "stimuli, synapses and gap junctions"),
  SPIKES(10_000_000, "spikes from spike sources"),
  COLUMNS(1_000_000, "columns of probes and sensitivities"),
  LEVELS(100, "levels in a voltage clamp"),
  SEGMENTS(1_000, "segments in a command"),
  SWEEPS(10_000, "sweeps"),
  STEPS(10_000_000_000L, "steps or samples");

  public final long most;
  private final String what;

  Limits(long most, String what) {
    this.most = most;
    this.what = what;
  }

  public void check(double count, Value place) {
    if (count > most) {
      throw place.error(
          String.format(
              Locale.ROOT,
              "a model is limited to %,d %s, and this makes " + (count < 1e15 ? "%,.0f" : "%.1e"),
              most,
              what,
              count));
    }
  }
}

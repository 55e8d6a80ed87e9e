package org.dualcable.formats.model.internal.sweeps;

import org.dualcable.tuning.fit.Target;

/** A sweep of a recording or a curve, as it is run and as it is fitted. */
public record RecordedSweep(SweepRun run, Target target, boolean heldOut) {}

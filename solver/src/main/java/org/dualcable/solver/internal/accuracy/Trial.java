package org.dualcable.solver.internal.accuracy;

import org.dualcable.solver.RunSettings;

/** One way to run a model, with its cost and errors. See {@code Accuracy.Row}, which shows it. */
public record Trial(
    String method,
    String setting,
    RunSettings settings,
    long steps,
    double seconds,
    double valueError,
    double sensitivityError,
    double spikeError,
    double spikeSensitivityError,
    double differentiationError) {}

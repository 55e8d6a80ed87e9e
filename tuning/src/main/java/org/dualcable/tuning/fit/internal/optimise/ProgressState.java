package org.dualcable.tuning.fit.internal.optimise;

import java.io.Serializable;

/** The content of a {@link org.dualcable.tuning.fit.Progress}. */
public record ProgressState(
    int start,
    double seconds,
    int simulations,
    String stage,
    double stageLoss,
    double loss,
    String best)
    implements Serializable {}

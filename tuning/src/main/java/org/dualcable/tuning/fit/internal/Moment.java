package org.dualcable.tuning.fit.internal;

import java.io.Serializable;

/** The content of a {@link org.dualcable.tuning.fit.Progress}. */
public record Moment(
    int start, double seconds, int simulations, String stage, double stageLoss, double loss)
    implements Serializable {}

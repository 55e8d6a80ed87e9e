package org.dualcable.tuning.fit.internal;

import java.io.Serializable;
import java.util.List;
import java.util.Map;

/** The content of a {@link org.dualcable.tuning.fit.StartResult}. */
public record Outcome(
    int start,
    Map<String, Double> values,
    double loss,
    double spikeLoss,
    int simulations,
    double seconds,
    String ending,
    List<Moment> history)
    implements Serializable {}

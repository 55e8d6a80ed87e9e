package org.dualcable.tuning.fit.internal.optimise;

import java.io.Serializable;
import java.util.List;
import java.util.Map;

/** The content of a {@link org.dualcable.tuning.fit.StartResult}. */
public record StartState(
    int start,
    Map<String, Double> values,
    double loss,
    double spikeLoss,
    int simulations,
    double seconds,
    String ending,
    List<ProgressState> history)
    implements Serializable {
  /** The same with other values. */
  public StartState at(Map<String, Double> other) {
    return new StartState(start, other, loss, spikeLoss, simulations, seconds, ending, history);
  }
}

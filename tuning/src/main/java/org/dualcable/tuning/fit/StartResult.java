package org.dualcable.tuning.fit;

import java.io.Serializable;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Where one start of a fit ended. It can be sent between machines, for {@link Fitter#merge}.
 *
 * @param start its number, from 0
 * @param values the parameters' values, in order
 * @param loss the problem's loss of a free run at those values; infinite if every run diverged
 * @param spikeLoss present, as a finite number, if the trace could not be matched spike for spike:
 *     the loss of {@link Feature#SUBTHRESHOLD} and {@link Feature#SPIKE_TIMES} that was minimised
 *     in its place. Otherwise NaN.
 * @param ending why it ended, in words
 * @param history the loss against time: every evaluation that changed it, and the last
 */
public record StartResult(
    int start,
    Map<String, Double> values,
    double loss,
    double spikeLoss,
    int simulations,
    double seconds,
    String ending,
    List<Progress> history)
    implements Serializable {
  /** Copies the collections. */
  public StartResult {
    values = Collections.unmodifiableMap(new LinkedHashMap<>(values));
    history = List.copyOf(history);
  }

  /** Whether no run of this start stayed finite. */
  public boolean diverged() {
    return !Double.isFinite(loss);
  }

  /** Whether it ended on spike times in place of the trace. */
  public boolean matchedSpikeTimes() {
    return !Double.isNaN(spikeLoss);
  }
}

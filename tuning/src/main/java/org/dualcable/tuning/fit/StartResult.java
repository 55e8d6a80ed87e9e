package org.dualcable.tuning.fit;

import java.io.Serializable;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.dualcable.tuning.fit.internal.optimise.StartState;

/**
 * Where one start of a fit ended. It can be sent between machines that run the same release, for
 * {@link Fitter#merge}. Immutable.
 */
public final class StartResult implements Serializable {
  private static final long serialVersionUID = 1;

  private final StartState outcome;

  StartResult(StartState outcome) {
    this.outcome = outcome;
  }

  /** Its number, from 0. */
  public int start() {
    return outcome.start();
  }

  /** The problem's loss of a free run at its values; infinite if every run diverged. */
  public double loss() {
    return outcome.loss();
  }

  /** What was minimised in place of the loss if {@link #matchedSpikeTimes}, and otherwise NaN. */
  public double spikeLoss() {
    return outcome.spikeLoss();
  }

  /** Runs of all fitted sweeps, whole or cut short. */
  public int simulations() {
    return outcome.simulations();
  }

  /** Its wall-clock time. */
  public double seconds() {
    return outcome.seconds();
  }

  /** Why it ended, in words for people. They may change between releases. */
  public String ending() {
    return outcome.ending();
  }

  /** The parameters' values, in order. */
  public Map<String, Double> values() {
    return Collections.unmodifiableMap(outcome.values());
  }

  /** The loss against time: every evaluation that changed it, and the last. */
  public List<Progress> history() {
    return outcome.history().stream().map(Progress::new).toList();
  }

  /** Whether no run of this start stayed finite. */
  public boolean diverged() {
    return !Double.isFinite(loss());
  }

  /**
   * Whether the trace could not be matched spike for spike, so that it ended on {@link
   * Target#FIRING}.
   */
  public boolean matchedSpikeTimes() {
    return !Double.isNaN(spikeLoss());
  }
}

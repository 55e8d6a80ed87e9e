package org.dualcable.solver;

import java.io.Serializable;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * How good the sensitivities of {@link Simulator#runControlled} are.
 *
 * @param tolerance that of the run that was kept, mV; NaN on fixed steps
 * @param dt the step of that run, ms; NaN on adaptive steps
 * @param warnings which sensitivities have not settled to 1%, from when, and why
 * @param notes what else a user of settled sensitivities should know
 */
public record ErrorEstimate(
    double tolerance,
    double dt,
    Map<String, Errors> byParameter,
    List<String> warnings,
    List<String> notes)
    implements Serializable {
  /**
   * The estimated relative RMS errors of one parameter's worst columns. One is infinite where a
   * spike comes or goes, and 0 where there is no such column.
   *
   * @param traces over all samples
   * @param betweenSpikes of the traces, less the samples from 2 ms before to 4 ms after a spike
   */
  public record Errors(double spikeTimes, double traces, double betweenSpikes)
      implements Serializable {}

  /** Copies the collections. */
  public ErrorEstimate {
    byParameter = Collections.unmodifiableMap(new LinkedHashMap<>(byParameter));
    warnings = List.copyOf(warnings);
    notes = List.copyOf(notes);
  }

  /** The settings with this tolerance or step, which repeat the run that was kept. */
  public RunSettings applyTo(RunSettings settings) {
    return Double.isNaN(dt) ? settings.withTolerance(tolerance) : settings.withDt(dt);
  }

  /** The largest error of any spike times, and of any trace between its spikes. */
  public double largest() {
    return byParameter.values().stream()
        .mapToDouble(own -> Math.max(own.spikeTimes, own.betweenSpikes))
        .max()
        .orElse(0);
  }
}

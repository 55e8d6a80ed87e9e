package org.dualcable.solver.internal.error;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Traces;

/**
 * Compares a run with a far finer one whose spikes may have drifted from its own: the traces as
 * long as the two are in step, and the spike times for the rest.
 */
public final class Alignment {
  /** The name in place of a probe's for the times of all spikes. */
  public static final String SPIKES = "spike times";

  /** The probes, and {@link #SPIKES} if either run has any. */
  public final List<String> rows;

  private final SpikePairing pairing;
  private final ErrorMeasure measure;

  public Alignment(ModelFacts facts, Traces run, RunSettings settings, Traces finer) {
    pairing = new SpikePairing(run, finer);
    ComparedSamples samples =
        new ComparedSamples(run)
            .clearOfEdges(facts, settings.isAdaptive() ? 0 : 2.5 * settings.dt())
            .inStep(pairing);
    List<RunDerivative> responses = RunDerivative.responses(facts.model, finer);
    measure = new ErrorMeasure(finer, responses, samples, ErrorMeasure.Floors.OF_DIFFERENCES);
    rows = new ArrayList<>(run.probes());
    if (!run.spikes().isEmpty() || !finer.spikes().isEmpty()) {
      rows.add(SPIKES);
    }
  }

  /** The finer run's response to a parameter, by position. */
  public RunDerivative converged(int parameter) {
    return measure.responses.get(parameter);
  }

  /** The error of one row of a response. A spike that comes or goes counts as 100%. */
  public double error(int row, RunDerivative own, RunDerivative finer) {
    if (row < own.traces.length) {
      return measure.ofTrace(row, own, finer).error();
    }
    return pairing.firstUnpaired.isPresent() ? 1 : measure.ofSpikes(pairing, own, finer).error();
  }
}

package org.dualcable.solver.internal.error;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.dualcable.solver.Model;
import org.dualcable.solver.Traces;

/** How far a run's sensitivities are from those of a finer run, by parameter. */
final class RunDifference {
  /** One parameter's worst columns. */
  record Misses(Miss spikeTimes, Miss traces, Miss betweenSpikes) {
    /** Within a spike, an offset of a microsecond is 1% of a trace's column, and seldom matters. */
    Miss decisive() {
      return spikeTimes.and(betweenSpikes);
    }
  }

  final Traces finer;
  final SpikePairing pairing;
  final Map<String, Misses> byParameter = new LinkedHashMap<>();

  /** The finer run's responses, by parameter. */
  final List<RunDerivative> responses;

  RunDifference(Model model, Traces run, Traces finer) {
    this.finer = finer;
    pairing = new SpikePairing(run, finer);
    responses = RunDerivative.responses(model, finer);
    ErrorMeasure all = measure(new ComparedSamples(finer));
    ErrorMeasure between = measure(new ComparedSamples(finer).betweenSpikes(model, finer.spikes()));
    List<RunDerivative> own = RunDerivative.responses(model, run);
    for (int i = 0; i < own.size(); i++) {
      byParameter.put(
          finer.parameters().get(i),
          new Misses(
              all.ofEachCellsSpikes(pairing, own.get(i), responses.get(i)),
              all.ofTraces(own.get(i), responses.get(i)),
              between.ofTraces(own.get(i), responses.get(i))));
    }
  }

  private ErrorMeasure measure(ComparedSamples samples) {
    return new ErrorMeasure(finer, responses, samples, ErrorMeasure.Floors.OF_SENSITIVITIES);
  }

  Miss worst(Function<Misses, Miss> column) {
    return byParameter.values().stream().map(column).reduce(Miss.NONE, Miss::and);
  }
}

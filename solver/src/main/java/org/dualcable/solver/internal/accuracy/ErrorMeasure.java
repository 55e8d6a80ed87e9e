package org.dualcable.solver.internal.accuracy;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.dualcable.solver.Spike;
import org.dualcable.solver.Traces;
import org.dualcable.solver.internal.check.ModelFacts;
import org.dualcable.solver.internal.check.RunDerivative;
import org.dualcable.solver.internal.check.ShiftedRuns;

/**
 * Errors against one run. That of a column is the RMS difference over the column's RMS, about its
 * mean for a value, and the worst column counts. A shorter run is compared as far as it goes.
 */
final class ErrorMeasure {
  /**
   * No sensitivity counts as smaller than this share of its probe's largest, times the parameter.
   */
  private static final double FLOOR = 1e-4;

  /** Nor any column as smaller than this share of its probe. */
  private static final double RESOLUTION = 1e-6;

  private final ModelFacts facts;
  private final Traces reference;
  private final boolean[] compared;
  private final List<RunDerivative> responses;

  ErrorMeasure(ModelFacts facts, Traces reference) {
    this.facts = facts;
    this.reference = reference;
    compared = facts.clearOfEdges(reference.times(), 0);
    responses = responses(direction -> RunDerivative.of(reference, direction));
  }

  /** The response to a change of each parameter by its own size. */
  List<RunDerivative> responses(Function<Map<String, Double>, RunDerivative> method) {
    return reference.parameters().stream()
        .map(name -> method.apply(Map.of(name, ShiftedRuns.magnitude(facts.model, name))))
        .toList();
  }

  double ofValues(Traces run) {
    double worst = 0;
    for (String probe : reference.probes()) {
      double[] wanted = reference.values(probe);
      double[] found = run.values(probe);
      double[] mean = new double[found.length];
      Arrays.fill(mean, Arrays.stream(wanted).limit(found.length).average().orElse(0));
      double scale =
          Math.max(rms(mean, wanted), RESOLUTION * rms(new double[found.length], wanted));
      worst = Math.max(worst, rms(found, wanted) / Math.max(Double.MIN_NORMAL, scale));
    }
    return worst;
  }

  /** NaN if there are no parameters. */
  double ofSensitivities(List<RunDerivative> found) {
    double worst = found.isEmpty() ? Double.NaN : 0;
    for (int probe = 0; probe < reference.probes().size() && !found.isEmpty(); probe++) {
      double[] zeros = new double[found.get(0).traces[probe].length];
      double floor = RESOLUTION * rms(zeros, reference.values(reference.probes().get(probe)));
      for (RunDerivative wanted : responses) {
        floor = Math.max(floor, FLOOR * rms(zeros, wanted.traces[probe]));
      }
      for (int p = 0; p < found.size(); p++) {
        double[] wanted = responses.get(p).traces[probe];
        double scale = Math.max(Double.MIN_NORMAL, Math.max(floor, rms(zeros, wanted)));
        worst = Math.max(worst, rms(found.get(p).traces[probe], wanted) / scale);
      }
    }
    return worst;
  }

  /** The worst spike's offset, ms: infinite if the counts differ, and NaN with no spikes. */
  double ofSpikeTimes(Traces run) {
    List<Spike> spikes = run.spikes();
    int[] twins = twins(run);
    double worst = twins.length == 0 ? Double.NaN : 0;
    for (int i = 0; i < twins.length; i++) {
      double offset =
          twins[i] < 0
              ? Double.POSITIVE_INFINITY
              : spikes.get(i).time() - reference.spikes().get(twins[i]).time();
      worst = Math.max(worst, Math.abs(offset));
    }
    return worst;
  }

  /** The worst parameter's error in the derivatives of the spike times. */
  double ofSpikeSensitivities(Traces run, List<RunDerivative> found) {
    int[] twins = twins(run);
    if (twins.length == 0 || found.isEmpty()) {
      return Double.NaN;
    }
    double[] misses = new double[found.size()];
    double[] sizes = new double[found.size()];
    for (int i = 0; i < twins.length; i++) {
      for (int p = 0; p < found.size(); p++) {
        if (twins[i] < 0 || Double.isNaN(found.get(p).spikes[i])) {
          return Double.POSITIVE_INFINITY;
        }
        double wanted = responses.get(p).spikes[twins[i]];
        misses[p] = Math.hypot(misses[p], found.get(p).spikes[i] - wanted);
        sizes[p] = Math.hypot(sizes[p], wanted);
      }
    }
    double floor = Math.max(RESOLUTION, FLOOR * RunDerivative.largest(sizes));
    Arrays.setAll(misses, p -> misses[p] / Math.max(floor, sizes[p]));
    return RunDerivative.largest(misses);
  }

  /** Each spike's place in the reference, or just -1 if the run lacks one of the reference's. */
  private int[] twins(Traces run) {
    double[] times = run.times();
    int[] back = RunDerivative.match(reference.spikes(), run.spikes());
    for (int i = 0; i < back.length; i++) {
      // One that is due just before the end may have slipped past it.
      if (back[i] < 0 && reference.spikes().get(i).time() < 0.99 * times[times.length - 1]) {
        return new int[] {-1};
      }
    }
    return RunDerivative.match(run.spikes(), reference.spikes());
  }

  private double rms(double[] found, double[] wanted) {
    double sum = 0;
    int count = 0;
    for (int i = 0; i < found.length; i++) {
      if (compared[i]) {
        sum += (found[i] - wanted[i]) * (found[i] - wanted[i]);
        count++;
      }
    }
    return Math.sqrt(sum / Math.max(1, count));
  }
}

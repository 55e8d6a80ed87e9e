package org.dualcable.solver.internal.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Spike;
import org.dualcable.solver.Traces;

/**
 * Compares a run's sensitivities with those of a finer run of the same model.
 *
 * <p>A spike that comes a little late ruins a comparison sample by sample, however right the
 * sensitivities are. So traces are compared until shortly before the first spike that is out of
 * step, and the derivatives of the spike times speak for the rest. An error is the RMS difference
 * over the RMS of the finer column.
 */
final class Alignment {
  /** In ms; far less than the time over which sensitivities change between spikes. */
  private static final double IN_STEP = 0.002;

  /** In ms. Within a spike even that offset shows, so only its time counts. */
  private static final double UPSTROKE = 0.5;

  /**
   * No column counts as smaller than this share of the probe's largest, both times their parameter.
   */
  private static final double FLOOR = 1e-3;

  /** The same for the probe itself. */
  private static final double RESOLUTION = 1e-4;

  /** The probes, and {@link Verdict#SPIKES} if either run has any. */
  final List<String> rows = new ArrayList<>();

  private final ModelFacts facts;
  private final int[] twins;
  private final boolean[] compared;
  private final boolean isCountRight;
  private final double[] floors;

  Alignment(ModelFacts facts, Traces run, RunSettings settings, Traces finer) {
    this.facts = facts;
    List<Spike> spikes = run.spikes();
    twins = RunDerivative.match(spikes, finer.spikes());
    // The last spike of a cell may fall on either side of the run's end.
    isCountRight =
        Math.abs(spikes.size() - finer.spikes().size())
            <= Math.min(facts.model.cells().size(), Math.min(spikes.size(), finer.spikes().size()));
    double until = Double.POSITIVE_INFINITY;
    double[] times = run.times();
    for (List<List<Spike>> pair :
        List.of(List.of(spikes, finer.spikes()), List.of(finer.spikes(), spikes))) {
      until = Math.min(until, firstOutOfStep(pair.get(0), pair.get(1)));
    }
    compared = facts.clearOfEdges(times, settings.isAdaptive() ? 0 : 2.5 * settings.dt());
    for (int i = 0; i < times.length; i++) {
      compared[i] &= times[i] <= until;
    }
    for (Spike spike : spikes) {
      int found = Arrays.binarySearch(times, spike.time() - UPSTROKE);
      for (int i = found < 0 ? ~found : found;
          i < times.length && times[i] < spike.time() + 2 * UPSTROKE;
          i++) {
        compared[i] = false;
      }
    }
    rows.addAll(run.probes());
    if (!spikes.isEmpty() || !finer.spikes().isEmpty()) {
      rows.add(Verdict.SPIKES);
    }
    floors = new double[rows.size()];
    // The run's own sensitivities may be wild, and must not excuse each other.
    for (String parameter : finer.parameters()) {
      RunDerivative own =
          RunDerivative.of(finer, Map.of(parameter, ShiftedRuns.magnitude(facts.model, parameter)));
      for (int row = 0; row < floors.length; row++) {
        double[] column = row < own.traces.length ? own.traces[row] : own.spikes;
        floors[row] = Math.max(floors[row], FLOOR * rms(row, column));
      }
    }
    for (int row = 0; row < run.probes().size(); row++) {
      floors[row] = Math.max(floors[row], RESOLUTION * rms(row, run.values(rows.get(row))));
    }
  }

  private static double firstOutOfStep(List<Spike> spikes, List<Spike> others) {
    int[] twins = RunDerivative.match(spikes, others);
    for (int i = 0; i < twins.length; i++) {
      double time = spikes.get(i).time();
      double offset = twins[i] < 0 ? 1 : Math.abs(time - others.get(twins[i]).time());
      if (offset > IN_STEP) {
        return time - Math.max(1, Math.min(50 * offset, 0.5 * time));
      }
    }
    return Double.POSITIVE_INFINITY;
  }

  /**
   * The error of one row of a response, which is to a shift of about the parameters' own sizes. It
   * is NaN if the finer response is known at fewer than half of the row's points.
   */
  double error(int row, RunDerivative own, RunDerivative finer) {
    boolean isTrace = row < own.traces.length;
    if (!isTrace && !isCountRight) {
      return 1;
    }
    double[] claimed = isTrace ? own.traces[row] : own.spikes;
    double[] wanted = new double[claimed.length];
    double[] miss = new double[claimed.length];
    int known = 0;
    int all = 0;
    for (int i = 0; i < claimed.length; i++) {
      wanted[i] =
          isTrace ? finer.traces[row][i] : twins[i] < 0 ? Double.NaN : finer.spikes[twins[i]];
      miss[i] = claimed[i] - wanted[i];
      all += !isTrace || compared[i] ? 1 : 0;
      known += (!isTrace || compared[i]) && !Double.isNaN(miss[i]) ? 1 : 0;
    }
    double scale = Math.max(Double.MIN_NORMAL, Math.max(floors[row], rms(row, wanted)));
    return 2 * known < all ? Double.NaN : rms(row, miss) / scale;
  }

  /** Over the points that are compared and known. */
  private double rms(int row, double[] column) {
    boolean isTrace = row < facts.model.probes().size();
    double sum = 0;
    int count = 0;
    for (int i = 0; i < column.length; i++) {
      if ((!isTrace || compared[i]) && !Double.isNaN(column[i])) {
        sum += column[i] * column[i];
        count++;
      }
    }
    return Math.sqrt(sum / Math.max(1, count));
  }
}

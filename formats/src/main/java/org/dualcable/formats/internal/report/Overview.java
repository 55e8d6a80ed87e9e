package org.dualcable.formats.internal.report;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import org.dualcable.formats.internal.results.Json;
import org.dualcable.formats.internal.results.SpikeTally;
import org.dualcable.solver.ErrorEstimate;
import org.dualcable.solver.Observer;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.run.StepCounter;
import org.jspecify.annotations.Nullable;

/** What a summary and a report need of a run, in memory that does not grow with its duration. */
public final class Overview implements Observer, StepCounter, Serializable {
  /** The most sweeps that a report draws. */
  public static final int SWEEPS_DRAWN = 12;

  private static final int PROBES_DRAWN = 24;
  private static final int SENSITIVITIES_DRAWN = 96;
  private static final int SPIKES_DRAWN = 20_000;

  final double duration;
  private final boolean drawn;
  List<String> probes = List.of();
  List<String> parameters = List.of();

  /**
   * The first probes' values, and the sensitivities of the first of those by [probe][parameter].
   */
  Envelope[] values = {};

  Envelope[][] sensitivities = {};

  /** Every so-manyth spike, so that there are never more than can be drawn. */
  transient List<Spike> spikes = new ArrayList<>();

  long spikeStride = 1;
  private long samples;
  private long steps;
  private double firstTime;
  private final SpikeTally tally = new SpikeTally();
  private transient DoubleSummaryStatistics[] statistics = {};
  private double[] last = {};
  private double tolerance = Double.NaN;
  private double dt = Double.NaN;
  private @Nullable ErrorEstimate estimate;

  /** An overview of a run of so many ms. One that is not to be drawn keeps only statistics. */
  public Overview(double duration, boolean drawn) {
    this.duration = duration;
    this.drawn = drawn;
  }

  @Override
  public void begin(List<String> probeNames, List<String> parameterNames) {
    probes = List.copyOf(probeNames);
    parameters = List.copyOf(parameterNames);
    last = new double[probes.size()];
    statistics = new DoubleSummaryStatistics[probes.size()];
    Arrays.setAll(statistics, unused -> new DoubleSummaryStatistics());
    values = envelopes(drawn ? Math.min(probes.size(), PROBES_DRAWN) : 0, 1000);
    int each = Math.min(parameters.size(), SENSITIVITIES_DRAWN);
    sensitivities =
        new Envelope[each == 0 ? 0 : Math.min(values.length, SENSITIVITIES_DRAWN / each)][];
    Arrays.setAll(sensitivities, unused -> envelopes(each, 360));
  }

  private Envelope[] envelopes(int count, int bins) {
    Envelope[] envelopes = new Envelope[count];
    Arrays.setAll(envelopes, unused -> new Envelope(0, duration, bins));
    return envelopes;
  }

  @Override
  public void sample(double time, double[] sampled, double[][] slopes) {
    firstTime = samples++ == 0 ? time : firstTime;
    for (int probe = 0; probe < sampled.length; probe++) {
      statistics[probe].accept(sampled[probe]);
      last[probe] = sampled[probe];
    }
    for (int probe = 0; probe < values.length; probe++) {
      values[probe].add(time, sampled[probe]);
    }
    for (int probe = 0; probe < sensitivities.length; probe++) {
      for (int parameter = 0; parameter < sensitivities[probe].length; parameter++) {
        sensitivities[probe][parameter].add(time, slopes[probe][parameter]);
      }
    }
  }

  @Override
  public void spike(Spike spike) {
    tally.add(spike);
    if ((tally.total() - 1) % spikeStride != 0 || !drawn) {
      return;
    }
    spikes.add(new Spike(spike.cell(), spike.time(), new double[0]));
    if (spikes.size() == SPIKES_DRAWN) {
      for (int i = 0; i < SPIKES_DRAWN / 2; i++) {
        spikes.set(i, spikes.get(2 * i));
      }
      spikes.subList(SPIKES_DRAWN / 2, SPIKES_DRAWN).clear();
      spikeStride *= 2;
    }
  }

  @Override
  public void steps(long taken) {
    steps = taken;
  }

  /** Notes the steps that were used, and the errors if they were estimated. */
  public void noteAccuracy(RunSettings used, Optional<ErrorEstimate> errors) {
    tolerance = used.isAdaptive() ? used.tolerance() : Double.NaN;
    dt = used.isAdaptive() ? Double.NaN : used.dt();
    estimate = errors.orElse(null);
  }

  /** In mV; NaN on fixed steps. */
  public double tolerance() {
    return tolerance;
  }

  /** In ms; NaN on adaptive steps. */
  public double dt() {
    return dt;
  }

  public Optional<ErrorEstimate> estimate() {
    return Optional.ofNullable(estimate);
  }

  /** The steps that the run took. */
  public long steps() {
    return steps;
  }

  /** The ms from the first sample to the end, which is less than the duration after a resume. */
  public double span() {
    return duration - firstTime;
  }

  /** The number of spikes of all cells. */
  public long spikeCount() {
    return tally.total();
  }

  public SpikeTally tally() {
    return tally;
  }

  /**
   * Adds the accuracy, the numbers of steps, samples and spikes, and each probe's range, to a
   * summary.
   */
  public Json addTo(Json summary) {
    Json ranges = new Json();
    for (int probe = 0; probe < probes.size(); probe++) {
      ranges.put(
          probes.get(probe),
          new Json()
              .put("min", statistics[probe].getMin())
              .put("max", statistics[probe].getMax())
              .put("mean", statistics[probe].getAverage())
              .put("final", last[probe]));
    }
    return summary
        .put("dt_ms", dt)
        .put("tolerance_mv", tolerance)
        .put("sensitivity_errors", estimate == null ? null : ErrorSection.json(estimate))
        .put("notes", estimate == null ? List.of() : estimate.notes())
        .put("steps", steps)
        .put("samples", samples)
        .put("spikes", tally.total())
        .put("spikes_by_cell", tally.byCell())
        .put("probes", ranges);
  }

  /** For the way back from another machine. Statistics and spikes cannot write themselves. */
  private void writeObject(ObjectOutputStream out) throws IOException {
    out.defaultWriteObject();
    for (DoubleSummaryStatistics each : statistics) {
      out.writeDouble(each.getMin());
      out.writeDouble(each.getMax());
      out.writeDouble(each.getSum());
    }
    out.writeInt(spikes.size());
    for (Spike spike : spikes) {
      out.writeUTF(spike.cell());
      out.writeDouble(spike.time());
    }
  }

  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    in.defaultReadObject();
    statistics = new DoubleSummaryStatistics[last.length];
    for (int i = 0; i < statistics.length; i++) {
      statistics[i] = statistics(in.readDouble(), in.readDouble(), in.readDouble());
    }
    spikes = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      spikes.add(new Spike(in.readUTF(), in.readDouble(), new double[0]));
    }
  }

  private DoubleSummaryStatistics statistics(double min, double max, double sum) {
    return new DoubleSummaryStatistics(samples, min, max, sum);
  }
}

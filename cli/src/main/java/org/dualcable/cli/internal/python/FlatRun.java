package org.dualcable.cli.internal.python;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.dualcable.formats.internal.results.SpikeTally;
import org.dualcable.solver.ErrorEstimate;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Observer;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.run.StepCounter;
import org.jspecify.annotations.Nullable;

/** Keeps a run in flat arrays, which NumPy takes whole. */
public final class FlatRun implements Observer, StepCounter {
  private static final int LONGEST_ARRAY = Integer.MAX_VALUE - 8;

  public final List<String> probes = new ArrayList<>();
  public final List<String> parameters = new ArrayList<>();

  /** For each sample the time, then each probe's value followed by its sensitivities. */
  public double[] samples = {};

  /** How much of {@link #samples} is in use. */
  public int filled;

  public long stepsTaken;

  public @Nullable ErrorEstimate estimate;

  private final Map<String, DoubleStream.Builder> spikes = new LinkedHashMap<>();
  final SpikeTally tally = new SpikeTally();
  public final RunSettings settings;
  private final double mostSamples;

  FlatRun(RunSettings settings) {
    this.settings = settings;
    mostSamples = Math.ceil(settings.duration() / settings.sampleInterval()) + 1;
  }

  @Override
  public void begin(List<String> probeNames, List<String> parameterNames) {
    probes.addAll(probeNames);
    parameters.addAll(parameterNames);
    double size = mostSamples * (1 + probes.size() * (1.0 + parameters.size()));
    if (size > LONGEST_ARRAY) {
      throw new ModelException(
          "the results would take %d GB, more than an array holds; raise sample_interval"
              .formatted(Math.round(size * Double.BYTES / 1e9)));
    }
    samples = new double[(int) size];
  }

  @Override
  public void sample(double time, double[] values, double[][] sensitivities) {
    samples[filled++] = time;
    for (int probe = 0; probe < values.length; probe++) {
      samples[filled++] = values[probe];
      System.arraycopy(sensitivities[probe], 0, samples, filled, parameters.size());
      filled += parameters.size();
    }
  }

  @Override
  public void spike(Spike spike) {
    DoubleStream.Builder rows = spikes.computeIfAbsent(spike.cell(), c -> DoubleStream.builder());
    tally.add(spike);
    rows.add(spike.time());
    Arrays.stream(spike.sensitivities()).forEach(rows);
  }

  @Override
  public void steps(long taken) {
    stepsTaken = taken;
  }

  /** Hands over a cell's spikes: each time, followed by its sensitivities. */
  public double[] takeSpikes(String cell) {
    DoubleStream.Builder rows = spikes.remove(cell);
    return rows == null ? new double[0] : rows.build().toArray();
  }
}

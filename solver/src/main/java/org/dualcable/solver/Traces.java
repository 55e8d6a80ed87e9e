package org.dualcable.solver;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import org.dualcable.solver.internal.run.StepCounter;
import org.jspecify.annotations.Nullable;

/** A whole run's samples and spikes, in memory. */
public final class Traces {
  private final List<double[]> rows = new ArrayList<>();
  private final List<Spike> spikes = new ArrayList<>();
  private List<String> probes = List.of();
  private List<String> parameters = List.of();

  private long steps;
  private @Nullable ErrorEstimate error;

  Traces() {}

  /** The probes' names. */
  public List<String> probes() {
    return probes;
  }

  /** The names of the parameters that have sensitivities. */
  public List<String> parameters() {
    return parameters;
  }

  /** The sample times, ms. */
  public double[] times() {
    return column(0);
  }

  /** A probe's value at each time. */
  public double[] values(String probe) {
    return column(first(probe));
  }

  /** A probe's derivative by a parameter at each time. */
  public double[] sensitivities(String probe, String parameter) {
    return column(first(probe) + 1 + indexOf(parameters, parameter));
  }

  /** The spikes of all cells, in order of time. */
  public List<Spike> spikes() {
    return Collections.unmodifiableList(spikes);
  }

  /** The steps that the run took. */
  public long steps() {
    return steps;
  }

  /** The sensitivities' error, if {@link Simulator#runControlled} has estimated it. */
  public Optional<ErrorEstimate> error() {
    return Optional.ofNullable(error);
  }

  void setError(ErrorEstimate estimate) {
    error = estimate;
  }

  Observer collector() {
    return collector(time -> {});
  }

  Observer collector(DoubleConsumer progress) {
    return new Collector(progress);
  }

  private final class Collector implements Observer, StepCounter {
    private final DoubleConsumer progress;

    Collector(DoubleConsumer progress) {
      this.progress = progress;
    }

    @Override
    public void begin(List<String> probeNames, List<String> parameterNames) {
      probes = probeNames;
      parameters = parameterNames;
    }

    @Override
    public void sample(double time, double[] values, double[][] sensitivities) {
      int stride = parameters.size() + 1;
      double[] row = new double[1 + values.length * stride];
      row[0] = time;
      for (int probe = 0; probe < values.length; probe++) {
        row[1 + probe * stride] = values[probe];
        System.arraycopy(sensitivities[probe], 0, row, 2 + probe * stride, stride - 1);
      }
      rows.add(row);
    }

    @Override
    public void spike(Spike spike) {
      spikes.add(spike);
    }

    @Override
    public void progress(double time) {
      progress.accept(time);
    }

    @Override
    public void steps(long taken) {
      steps = taken;
    }
  }

  private int first(String probe) {
    return 1 + indexOf(probes, probe) * (parameters.size() + 1);
  }

  private double[] column(int index) {
    double[] column = new double[rows.size()];
    for (int i = 0; i < column.length; i++) {
      column[i] = rows.get(i)[index];
    }
    return column;
  }

  private static int indexOf(List<String> names, String name) {
    if (!names.contains(name)) {
      throw new IllegalArgumentException("'" + name + "' is not one of " + names);
    }
    return names.indexOf(name);
  }
}

package org.dualcable.solver;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dualcable.solver.internal.events.SpikeExchange;
import org.dualcable.solver.internal.plan.CoupledCells;
import org.dualcable.solver.internal.run.CheckedModel;
import org.dualcable.solver.internal.support.Parallel;
import org.jspecify.annotations.Nullable;

/** One thread's part of a run: some cells, and a block of the parameters. */
final class ThreadJob {
  /** Every block repeats the values' work, so narrower ones gain little. */
  private static final int NARROWEST_BLOCK = 8;

  /**
   * Work, in the units of {@link Simulation#workPerStep}, below which compiling twice costs more
   * than it saves.
   */
  private static final double SMALLEST_JOB = 5e8;

  /** The same for the work of a thread between two exchanges of spikes, each of which waits. */
  private static final double SMALLEST_ROUND = 1e5;

  private final Simulation simulation;
  private @Nullable SpikeExchange exchange;
  private final int firstParameter;
  private final int parameters;
  private final List<Integer> probes = new ArrayList<>();
  private final Sampler sampler;
  private final List<Spike> spikes = new ArrayList<>();
  private double[] buffer = {};

  private ThreadJob(Simulation simulation, int firstParameter, IntPredicate cells) {
    this.simulation = simulation;
    this.firstParameter = firstParameter;
    parameters = simulation.parameters().size();
    Model model = simulation.model();
    Map<String, Integer> indices = cellIndices(model);
    List<Reading> readings = new ArrayList<>();
    int index = 0;
    for (Probe probe : model.probes().values()) {
      if (cells.test(indices.getOrDefault(probe.place().cell(), 0))) {
        probes.add(index);
        readings.add(simulation.read(probe));
      }
      index++;
    }
    sampler = new Sampler(simulation, readings);
    simulation.onSpike(spikes::add);
  }

  static ThreadJob whole(Simulation simulation) {
    return new ThreadJob(simulation, 0, cell -> true);
  }

  static List<ThreadJob> divide(Model model, RunSettings settings) {
    CheckedModel whole = new CheckedModel(model, settings, cell -> true);
    boolean isLarge = whole.workPerStep() * settings.duration() / settings.dt() >= SMALLEST_JOB;
    int threads = isLarge ? settings.threads() : 1;
    // All cells take the same adaptive steps, so dealing them out would change their results.
    int[] apart = partition(whole, settings.isAdaptive() ? 1 : threads, true);
    long period = count(apart) < threads ? whole.stepsApart() : 0;
    boolean exchanges = (double) period * whole.workPerStep() / threads >= SMALLEST_ROUND;
    int[] finer = exchanges ? partition(whole, threads, false) : apart;
    int[] parts = count(finer) > count(apart) ? finer : apart;
    int partCount = count(parts);
    SpikeExchange exchange = partCount > count(apart) ? new SpikeExchange(partCount) : null;
    List<String> names = whole.parameters();
    int blocks =
        settings.localSensitivities() || exchange != null
            ? 1
            : Math.max(1, Math.min(threads / partCount, names.size() / NARROWEST_BLOCK));
    if (partCount * blocks == 1) {
      return List.of(whole(Simulation.start(whole)));
    }
    // Blocks end at whole vectors of four lanes.
    int quads = (names.size() + 3) / 4;
    return Parallel.map(
        partCount * blocks,
        threads,
        i -> {
          int from = quads * (i % blocks) / blocks * 4;
          int to = Math.min(names.size(), quads * (i % blocks + 1) / blocks * 4);
          IntPredicate cells = cell -> parts[cell] == i / blocks;
          CheckedModel own =
              new CheckedModel(model, settings.withSensitivities(names.subList(from, to)), cells);
          ThreadJob job = new ThreadJob(Simulation.start(own), from, cells);
          if (exchange != null) {
            job.exchange = exchange;
            job.simulation.join(exchange, i, period);
          }
          return job;
        });
  }

  private static int count(int[] parts) {
    return Arrays.stream(parts).max().orElse(0) + 1;
  }

  /** Deals sets of connected cells out to at most {@code threads} parts of like size. */
  private static int[] partition(CheckedModel survey, int threads, boolean bySynapses) {
    Model model = survey.model();
    Map<String, Integer> indices = cellIndices(model);
    CoupledCells sets = new CoupledCells(indices.size());
    BiConsumer<Place, Place> join =
        (a, b) -> sets.join(indices.getOrDefault(a.cell(), 0), indices.getOrDefault(b.cell(), 0));
    survey.linkedCells(sets::join);
    for (Model.Synapse synapse : model.synapses()) {
      if (bySynapses && synapse.from() instanceof SpikeSource.Threshold threshold) {
        join.accept(threshold.place(), synapse.to());
      }
    }
    long[] loads = new long[Math.min(threads, indices.size())];
    Map<Integer, Integer> partOfLeader = new HashMap<>();
    int[] parts = new int[indices.size()];
    for (int cell = 0; cell < parts.length; cell++) {
      parts[cell] = partOfLeader.computeIfAbsent(sets.leader(cell), unused -> lightest(loads));
      loads[parts[cell]] += survey.nodes(cell);
    }
    return parts;
  }

  private static int lightest(long[] loads) {
    return IntStream.range(0, loads.length).reduce((a, b) -> loads[b] < loads[a] ? b : a).orElse(0);
  }

  private static Map<String, Integer> cellIndices(Model model) {
    Map<String, Integer> indices = new HashMap<>();
    model.cells().keySet().forEach(name -> indices.put(name, indices.size()));
    return indices;
  }

  long steps() {
    return simulation.steps();
  }

  double workPerStep() {
    return simulation.workPerStep();
  }

  /** Takes the first {@code count} samples or, with none, only steps on towards {@code until}. */
  void advance(double[] times, int count, double until) {
    try {
      sample(times, count, until);
    } catch (SpikeExchange.Abandoned expected) {
      // The thread that failed throws for both.
    } catch (RuntimeException | Error failure) {
      if (exchange != null) {
        exchange.abandon();
      }
      throw failure;
    }
  }

  private void sample(double[] times, int count, double until) {
    int needed = count * probes.size() * (parameters + 1);
    buffer = needed > buffer.length ? new double[needed] : buffer;
    for (int sample = 0; sample < count; sample++) {
      sampler.sampleAt(times[sample]);
      sampler.copyTo(buffer, sample * probes.size() * (parameters + 1));
    }
    // The sampler must itself take the step in which the next sample falls.
    simulation.advanceTo(until - 2 * simulation.settings().dt());
  }

  void copySample(int sample, double[] values, double[][] sensitivities) {
    int at = sample * probes.size() * (parameters + 1);
    for (int i = 0; i < probes.size(); i++) {
      int probe = probes.get(i);
      values[probe] = buffer[at];
      System.arraycopy(buffer, at + 1, sensitivities[probe], firstParameter, parameters);
      at += parameters + 1;
    }
  }

  /** Takes the new spikes of all shares. Blocks of the same cells see the same spikes. */
  static List<Spike> mergeSpikes(List<ThreadJob> shares, int parameters) {
    List<Spike> merged = new ArrayList<>();
    int firstOfPart = 0;
    for (ThreadJob share : shares) {
      firstOfPart = share.firstParameter == 0 ? merged.size() : firstOfPart;
      for (int i = 0; i < share.spikes.size(); i++) {
        Spike spike = share.spikes.get(i);
        if (share.firstParameter == 0) {
          merged.add(spike);
        }
        double[] all = Arrays.copyOf(merged.get(firstOfPart + i).sensitivities(), parameters);
        System.arraycopy(spike.sensitivities(), 0, all, share.firstParameter, share.parameters);
        merged.set(firstOfPart + i, new Spike(spike.cell(), spike.time(), all));
      }
      share.spikes.clear();
    }
    return merged;
  }
}

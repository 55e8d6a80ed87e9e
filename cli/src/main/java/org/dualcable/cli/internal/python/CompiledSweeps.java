package org.dualcable.cli.internal.python;

import java.lang.ref.SoftReference;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.internal.error.ModelFacts;
import org.dualcable.solver.internal.error.Replay;
import org.dualcable.solver.internal.error.ToleranceLadder;
import org.dualcable.solver.internal.support.Parallel;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a model's simulations between Python's calls, so that a run at other values compiles
 * nothing. Threads may share it: each run takes a simulation that is idle, or starts one more.
 */
public final class CompiledSweeps {
  /** What a simulation is compiled for. */
  private record Variant(
      String sweep, Backend backend, Optional<List<String>> sensitivities, boolean isAdaptive) {}

  /** The voltages and states of a small model. */
  private static final int SMALL = 200;

  private final ModelFile file;
  private @Nullable Boolean isSmall;

  /** Soft, since a grid may have thousands of sweeps. */
  private final Map<Variant, Queue<SoftReference<Simulation>>> idle = new ConcurrentHashMap<>();

  private final AtomicInteger compilations = new AtomicInteger();

  public CompiledSweeps(ModelFile file) {
    this.file = file;
  }

  /** Whether compiling would cost more than a run gains from being divided among threads. */
  public synchronized boolean isSmall() {
    if (isSmall == null) {
      Model model = file.sweeps().get(0).model();
      isSmall =
          model.cells().size() <= SMALL
              && file.sweeps().stream().allMatch(sweep -> sweep.homeostasis().isEmpty())
              && new ModelFacts(model).variables <= SMALL;
    }
    return isSmall;
  }

  /** How many simulations have been started. */
  public int compilations() {
    return compilations.get();
  }

  /** Whether a name is a parameter or a constant whose value a simulation can be given. */
  public boolean canSet(String name) {
    Model model = file.model();
    return (model.parameters().containsKey(name) || model.constants().containsKey(name))
        && !file.isStructural(name)
        && file.sweeps().stream().allMatch(sweep -> sweep.homeostasis().isEmpty());
  }

  /** As {@link SweepRuns#run}, at other values. A constant that a sweep sets keeps that value. */
  public List<FlatRun> run(
      List<ModelFile.Sweep> sweeps,
      List<RunSettings> settings,
      Map<String, Double> values,
      int threads) {
    // A kept simulation has one thread, but two can try two tolerances at once.
    int each = threads >= 2 * sweeps.size() ? 2 : 1;
    return Parallel.map(
        sweeps.size(), threads, i -> run(sweeps.get(i), settings.get(i).withThreads(each), values));
  }

  private FlatRun run(ModelFile.Sweep sweep, RunSettings settings, Map<String, Double> values) {
    Map<String, Double> all = new HashMap<>(sweep.model().parameters());
    all.putAll(sweep.model().constants());
    all.putAll(values);
    all.putAll(sweep.set());
    Model model = sweep.model().withValues(all);
    double interval = ToleranceLadder.thinned(model, settings).sampleInterval();
    if (ToleranceLadder.controls(model, settings)
        && (settings.hasOpenDt() || interval != settings.sampleInterval())) {
      // A kept simulation has one dt, and all of the file's samples.
      return SweepRuns.collect(
          file,
          sweep,
          settings,
          collector ->
              collector.estimate =
                  Simulator.runControlled(model, settings, collector).orElse(null));
    }
    Queue<SoftReference<Simulation>> pool =
        idle.computeIfAbsent(
            new Variant(
                sweep.name(), settings.backend(), settings.sensitivities(), settings.isAdaptive()),
            unused -> new ConcurrentLinkedQueue<>());
    SoftReference<Simulation> kept = pool.poll();
    Simulation waiting = kept == null ? null : kept.get();

    return SweepRuns.collect(
        file,
        sweep,
        settings,
        collector -> {
          Simulation simulation = waiting == null ? start(model, settings) : waiting;
          try {
            all.forEach(simulation::set);
            simulation.reseed(settings.seed());
            if (ToleranceLadder.controls(model, settings)) {
              control(model, settings, simulation, collector);
              return;
            }
            if (settings.isAdaptive()
                && settings.tolerance() != simulation.settings().tolerance()) {
              simulation = simulation.withTolerance(settings.tolerance());
            } else {
              simulation.restart();
            }
            Simulator.run(simulation, collector);
          } finally {
            pool.add(new SoftReference<>(simulation));
          }
        });
  }

  private Simulation start(Model model, RunSettings settings) {
    Simulation simulation = Simulation.start(model, settings);
    compilations.incrementAndGet();
    return simulation;
  }

  private static void control(
      Model model, RunSettings settings, Simulation simulation, FlatRun collector) {
    ToleranceLadder.Runner runner =
        (rung, progress) -> Simulator.run(simulation.withTolerance(rung.tolerance()));
    ToleranceLadder ladder = new ToleranceLadder(model, settings, runner, time -> {});
    Replay.of(ladder.last, collector);
    collector.estimate = ladder.estimate;
  }
}

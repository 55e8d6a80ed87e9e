package org.dualcable.cli.internal.python;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.function.Consumer;
import org.dualcable.cli.internal.run.RunDoubts;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.internal.support.Parallel;
import org.dualcable.tuning.homeostasis.HomeostaticSimulation;

/** Runs a file's sweeps for Python, and finds what to warn of. */
public final class SweepRuns {
  /**
   * The files whose fixed steps have been tested, so that a loop of runs pays for it once, and
   * whether that run had spikes.
   */
  private static final Map<ModelFile, Boolean> TESTED =
      Collections.synchronizedMap(new WeakHashMap<>());

  private SweepRuns() {}

  /** Runs sweeps side by side, each with the settings of the same index. */
  public static List<FlatRun> run(
      ModelFile file, List<ModelFile.Sweep> sweeps, List<RunSettings> settings, int threads) {
    int threadsEach = Math.max(1, threads / sweeps.size());
    // Its threads are daemons if their caller is one, so Python can exit while they work.
    return Parallel.map(
        sweeps.size(),
        threads,
        i -> run(file, sweeps.get(i), settings.get(i).withThreads(threadsEach)));
  }

  private static FlatRun run(ModelFile file, ModelFile.Sweep sweep, RunSettings settings) {
    return collect(
        file,
        sweep,
        settings,
        collector -> {
          if (sweep.homeostasis().isEmpty()) {
            collector.estimate =
                Simulator.runControlled(sweep.model(), settings, collector).orElse(null);
          } else {
            Simulator.run(
                HomeostaticSimulation.start(sweep.model(), settings, sweep.homeostasis())
                    .simulation(),
                collector);
          }
        });
  }

  static FlatRun collect(
      ModelFile file, ModelFile.Sweep sweep, RunSettings settings, Consumer<FlatRun> run) {
    FlatRun collector = new FlatRun(settings);
    try {
      run.accept(collector);
    } catch (DivergenceException fault) {
      throw new DivergenceException(RunDoubts.about(file, sweep, fault.getMessage()));
    }
    return collector;
  }

  /**
   * Warnings that sensitivities are false. Those of fixed steps are tested at one run of a file.
   */
  public static List<String> warnings(
      ModelFile file,
      List<ModelFile.Sweep> sweeps,
      List<FlatRun> results,
      Map<String, Double> values) {
    if (results.get(0).parameters.isEmpty()) {
      return List.of();
    }
    // A first run with no spikes says little of a later one with some.
    boolean spikes = results.stream().anyMatch(run -> run.tally.total() > 0);
    if (!results.get(0).settings.isAdaptive()) {
      Boolean spiked = TESTED.get(file);
      if (spiked != null && (spiked || !spikes)) {
        return List.of();
      }
      TESTED.put(file, spikes);
    }
    return RunDoubts.of(
        file,
        sweeps.size(),
        i ->
            new RunDoubts.Finished(
                sweeps.get(i),
                sweeps.get(i).model().withValues(values),
                results.get(i).settings,
                results.get(i).tally,
                Optional.ofNullable(results.get(i).estimate)));
  }
}

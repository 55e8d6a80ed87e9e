package org.dualcable.benchmarks.speed;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.dualcable.ad.internal.kernel.Warmer;
import org.dualcable.formats.internal.results.Json;
import org.dualcable.formats.model.FitFile;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Morphology;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Spike;
import org.dualcable.tuning.fit.FitOptions;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.Fitter;
import org.dualcable.tuning.fit.Optimiser;
import org.dualcable.tuning.fit.StartResult;

/** Our side of the comparisons that JMH does not time. Each task prints one line of JSON. */
public final class Worker {
  private Worker() {}

  /** The arguments are a task, a model file, and the task's own. */
  public static void main(String[] args) {
    Path file = Path.of(args[1]);
    Map<String, Object> answer =
        switch (args[0]) {
          case "trace" -> trace(file);
          case "derivatives" -> derivatives(file, Backend.valueOf(args[2]));
          case "spikes" -> spikes(ModelFile.read(file));
          case "branches" -> branches(ModelFile.read(file));
          case "heap" -> heap(ModelFile.read(file));
          case "fit" ->
              fit(
                  FitFile.of(ModelFile.read(file)).problem(),
                  Optimiser.parse(args[2]),
                  Double.parseDouble(args[3]),
                  Double.parseDouble(args[4]));
          default -> throw new IllegalArgumentException("no task is called " + args[0]);
        };
    Json json = new Json();
    answer.forEach(json::put);
    System.out.println(json.toString().replace("\n", ""));
  }

  private static Map<String, Object> trace(Path file) {
    return Map.of("trace", new Workload(file, false, Backend.COMPILED).trace()[0]);
  }

  private static Map<String, Object> derivatives(Path file, Backend backend) {
    Workload workload = new Workload(file, true, backend);
    double[][] rows = workload.trace();
    return Map.of(
        "trace", rows[0],
        "jacobian", Arrays.asList(rows).subList(1, rows.length),
        "gradient", workload.gradient());
  }

  /** One run without sensitivities, whose time includes its compilation. */
  private static Map<String, Object> spikes(ModelFile file) {
    long began = System.nanoTime();
    Simulation simulation = Simulation.start(file.model(), file.settings().withoutSensitivities());
    List<Double> times = Simulator.run(simulation).spikes().stream().map(Spike::time).toList();
    return Map.of(
        "seconds", (System.nanoTime() - began) / 1e9, "steps", simulation.steps(), "spikes", times);
  }

  /** The one cell's morphology, so that the peers get the same cones. */
  private static Map<String, Object> branches(ModelFile file) {
    List<Morphology.Branch> all =
        file.model().cells().values().iterator().next().morphology().orElseThrow().branches();
    List<Json> branches = new ArrayList<>();
    for (Morphology.Branch branch : all) {
      branches.add(
          new Json()
              .put("name", branch.name())
              .put("region", branch.region())
              .put("parent", branch.parent() < 0 ? null : all.get(branch.parent()).name())
              .put("x", branch.parentX())
              .put(
                  "points",
                  branch.points().stream()
                      .map(p -> List.of(p.x(), p.y(), p.z(), p.diameter()))
                      .toList()));
    }
    return Map.of("branches", branches);
  }

  /** The bytes that are still in use at a streamed run's last sample. */
  private static Map<String, Object> heap(ModelFile file) {
    long[] bytes = {0};
    Simulator.run(
        file.model(),
        file.settings().withThreads(1),
        (time, values, sensitivities) -> {
          if (time >= file.settings().duration()) {
            bytes[0] = liveBytes();
          }
        });
    return Map.of("bytes", bytes[0]);
  }

  private static long liveBytes() {
    try {
      Warmer.awaitIdle(); // It holds a dummy copy of the state while it works.
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
    long least = Long.MAX_VALUE;
    // The serial collector leaves some garbage in place, but for every fourth time.
    for (int i = 0; i < 4; i++) {
      System.gc();
      least = Math.min(least, ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed());
    }
    return least;
  }

  /** One start on one thread, in a cold JVM, until the RMS error is the goal or time is up. */
  private static Map<String, Object> fit(
      FitProblem problem, Optimiser optimiser, double goal, double seconds) {
    FitOptions options =
        FitOptions.defaults()
            .withOptimiser(optimiser)
            .withThreads(1)
            .withStopAtLoss(goal * goal)
            .withMaxSeconds(seconds);
    long began = System.nanoTime();
    StartResult result = Fitter.runStart(problem, options, 0);
    return Map.of(
        "seconds", (System.nanoTime() - began) / 1e9,
        "rms", Math.sqrt(result.loss()),
        "evaluations", result.simulations());
  }
}

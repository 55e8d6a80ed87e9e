package org.dualcable.benchmarks.speed;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import org.dualcable.ad.internal.kernel.Warmer;
import org.dualcable.formats.model.FitFile;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Simulator;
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
          case "heap" -> heap(ModelFile.read(file));
          case "fit" ->
              fit(
                  FitFile.of(ModelFile.read(file)).problem(),
                  Optimiser.parse(args[2]),
                  Double.parseDouble(args[3]),
                  Double.parseDouble(args[4]));
          default -> throw new IllegalArgumentException("no task is called " + args[0]);
        };
    System.out.println(
        answer.entrySet().stream()
            .map(entry -> '"' + entry.getKey() + "\": " + entry.getValue())
            .collect(Collectors.joining(", ", "{", "}")));
  }

  private static Map<String, Object> trace(Path file) {
    return Map.of("trace", Arrays.toString(new Workload(file, false, Backend.COMPILED).trace()[0]));
  }

  private static Map<String, Object> derivatives(Path file, Backend backend) {
    Workload workload = new Workload(file, true, backend);
    double[][] rows = workload.trace();
    return Map.of(
        "trace", Arrays.toString(rows[0]),
        "jacobian", Arrays.deepToString(Arrays.copyOfRange(rows, 1, rows.length)),
        "gradient", Arrays.toString(workload.gradient()));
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

package org.dualcable.benchmarks.speed;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.dualcable.ad.internal.kernel.Warmer;
import org.dualcable.benchmarks.internal.MarkdownTable;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Simulation;

/** The engine's warm cost on a few models, in one JVM and well under a minute, to tune it by. */
public final class QuickReport {
  private static final int WARM_ROUNDS = 3;
  private static final int ROUNDS = 7;
  private static final int STEPS_BETWEEN_CLOCKS = 200;

  private final double roundNanos;

  private QuickReport(double roundSeconds) {
    roundNanos = 1e9 * roundSeconds;
  }

  /** The arguments are the folder of reference models, and the seconds that a round lasts. */
  public static void main(String[] args) throws InterruptedException {
    QuickReport report = new QuickReport(Double.parseDouble(args[1]));
    MarkdownTable.begin(
        "Warm ns per compartment and step",
        "model | compartments | sensitivities | best | median of " + ROUNDS);
    for (String name : List.of("speed-tree", "olive-c4a", "fit-spiking")) {
      for (boolean sensitivities : new boolean[] {false, true}) {
        Path file = Path.of(args[0], name, "model.toml");
        report.measure(name, new Workload(file, sensitivities, Backend.COMPILED).simulation());
      }
    }
    report.measure("homeostatic cell", HomeostasisBenchmark.cells(1));
    report.measure("homeostatic cells", HomeostasisBenchmark.cells(1000));
  }

  private void measure(String name, Simulation simulation) throws InterruptedException {
    long compartments =
        simulation.model().cells().keySet().stream()
            .flatMap(cell -> simulation.compartments(cell).stream())
            .filter(compartment -> compartment.area() > 0)
            .count();
    for (int round = 0; round < WARM_ROUNDS; round++) {
      nanosPerStep(simulation);
      Warmer.awaitIdle();
    }
    double[] costs = new double[ROUNDS];
    Arrays.setAll(costs, round -> nanosPerStep(simulation) / (double) compartments);
    Arrays.sort(costs);
    MarkdownTable.row(
        "%s | %d | %d | %.1f | %.1f",
        name, compartments, simulation.parameters().size(), costs[0], costs[ROUNDS / 2]);
  }

  private double nanosPerStep(Simulation simulation) {
    long start = System.nanoTime();
    long steps = 0;
    do {
      // Past its duration a model may come to rest, which is not the work that it stands for.
      if (simulation.time() >= simulation.settings().duration()) {
        simulation.restart();
      }
      for (int i = 0; i < STEPS_BETWEEN_CLOCKS; i++) {
        simulation.step();
      }
      steps += STEPS_BETWEEN_CLOCKS;
    } while (System.nanoTime() - start < roundNanos);
    return (double) (System.nanoTime() - start) / (double) steps;
  }
}

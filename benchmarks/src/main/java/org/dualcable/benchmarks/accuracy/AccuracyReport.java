package org.dualcable.benchmarks.accuracy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.dualcable.ad.internal.kernel.Warmer;
import org.dualcable.benchmarks.internal.MarkdownTable;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;

/** Prints the tables of docs/accuracy.md, and draws its plot. */
public final class AccuracyReport {
  private static final double TIMING_NANOS = 2e8;

  /** A model this small must run for seconds before its kernels move to vectors. */
  private static final double WARMING_NANOS = 4e9;

  private AccuracyReport() {}

  /** The one argument is the folder for the plot. */
  public static void main(String[] args) throws IOException, InterruptedException {
    Path plot = Files.createDirectories(Path.of(args[0])).resolve("accuracy.svg");
    MethodComparison comparison = new MethodComparison();
    Solution continuous =
        SensitivityEquations.solve(SealedCylinder.AXON, Convergence.REFERENCE_TOLERANCE);
    Solution discrete = comparison.automatic(Backend.DUAL).solver().get();
    Files.writeString(plot, AccuracyPlot.of(comparison, discrete, continuous).svg());
    methods(comparison, discrete, continuous);
    convergence();
    passiveRallpacks();
    activeRallpack();
    System.out.println("\nThe plot is in " + plot);
  }

  private static void methods(MethodComparison comparison, Solution discrete, Solution continuous)
      throws InterruptedException {
    fastestOver(WARMING_NANOS, comparison.automatic(Backend.COMPILED));
    fastestOver(WARMING_NANOS, comparison.plain());
    double plain = milliseconds(comparison.plain());
    MarkdownTable.begin(
        "Methods",
        "method | against dual numbers | against the explicit equations | ms | plain runs");
    for (MethodComparison.Method method : comparison.all()) {
      Solution solution = method.solver().get();
      double time = milliseconds(method);
      MarkdownTable.row(
          "%s | %s | %s | %.1f | %.1f",
          method.name(),
          method.discrete() ? scientific(solution.sensitivityError(discrete)) : "",
          scientific(solution.sensitivityError(continuous)),
          time,
          time / plain);
    }
  }

  private static void convergence() {
    MarkdownTable.begin(
        "Convergence",
        Convergence.STEPS.stream()
            .map(dt -> "dt " + dt)
            .collect(Collectors.joining(" | ", "model | integrator | ", " | slope")));
    for (SealedCylinder cable : List.of(SealedCylinder.PASSIVE, SealedCylinder.AXON)) {
      Solution reference = SensitivityEquations.solve(cable, Convergence.REFERENCE_TOLERANCE);
      for (Integrator integrator : Integrator.values()) {
        double[] errors = new Convergence(cable, reference, integrator, Backend.COMPILED).errors();
        MarkdownTable.row(
            "%s | %s | %s | %.2f",
            cable.name(), name(integrator), cells(errors), Convergence.slope(errors));
      }
    }
  }

  private static void passiveRallpacks() {
    MarkdownTable.begin(
        "Rallpacks 1 and 2",
        "Rallpack | integrator | dt | best published | at the ends | at the centres"
            + " | by Rm | by Ra | by Cm");
    for (Rallpack.Passive test : List.of(Rallpack.cable(), Rallpack.tree())) {
      Solution exact = test.atCentres();
      for (Integrator integrator : Integrator.values()) {
        for (double dt : new double[] {0.05, 0.01, 0.001}) {
          Solution run = Solution.of(test.model(), Rallpack.settings(dt, integrator));
          MarkdownTable.row(
              "%s | %s | %s | %s%% | %.4f%% | %.2g%% | %s",
              test.name(),
              name(integrator),
              dt,
              (float) (100 * test.published()),
              100 * test.errorAtEnds(run),
              100 * run.valueError(exact),
              cells(
                  run.sensitivityError(exact, 0),
                  run.sensitivityError(exact, 1),
                  run.sensitivityError(exact, 2)));
        }
      }
    }
  }

  private static void activeRallpack() {
    MarkdownTable.begin(
        "Rallpack 3",
        "integrator | dt | first spike, near | first spike, far | last interval"
            + " | sensitivities against central differences");
    Model axon = Rallpack.axon();
    for (Integrator integrator : Integrator.values()) {
      for (double dt : new double[] {0.05, 0.01, 0.001}) {
        Rallpack.Firing firing = Rallpack.Firing.of(dt, integrator);
        RunSettings brief = Rallpack.settings(dt, integrator).withDuration(20);
        Solution differences =
            Differences.CENTRAL.solve(Simulation.start(axon, brief.withoutSensitivities()), 1e-4);
        MarkdownTable.row(
            "%s | %s | %.3f | %.3f | %.2f | %s",
            name(integrator),
            dt,
            firing.firstNear(),
            firing.firstFar(),
            firing.lastInterval(),
            scientific(Solution.of(axon, brief).sensitivityError(differences)));
      }
    }
  }

  /** The best of at least four runs, half of them after the kernels have settled. */
  private static double milliseconds(MethodComparison.Method method) throws InterruptedException {
    return Math.min(fastestOver(TIMING_NANOS, method), fastestOver(TIMING_NANOS, method));
  }

  /** In ms, of at least two runs. It returns once the kernels that they used have settled. */
  private static double fastestOver(double nanos, MethodComparison.Method method)
      throws InterruptedException {
    double best = Double.POSITIVE_INFINITY;
    long begun = System.nanoTime();
    for (int run = 0; run < 2 || System.nanoTime() - begun < nanos; run++) {
      long start = System.nanoTime();
      var unused = method.solver().get();
      best = Math.min(best, (System.nanoTime() - start) / 1e6);
    }
    Warmer.awaitIdle();
    return best;
  }

  private static String name(Integrator integrator) {
    return integrator == Integrator.BACKWARD_EULER ? "backward Euler" : "Crank-Nicolson";
  }

  private static String cells(double... errors) {
    return Arrays.stream(errors)
        .mapToObj(AccuracyReport::scientific)
        .collect(Collectors.joining(" | "));
  }

  private static String scientific(double error) {
    return error == 0 ? "0" : String.format(Locale.ROOT, "%.1e", error);
  }
}

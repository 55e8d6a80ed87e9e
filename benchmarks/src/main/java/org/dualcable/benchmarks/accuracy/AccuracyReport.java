package org.dualcable.benchmarks.accuracy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.dualcable.benchmarks.internal.MarkdownTable;
import org.dualcable.formats.internal.report.AccuracyFiles;
import org.dualcable.solver.Accuracy;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;

/** Prints the tables of docs/accuracy.md, and draws its plot. */
public final class AccuracyReport {
  private AccuracyReport() {}

  /** The one argument is the folder for the plot. */
  public static void main(String[] args) throws IOException {
    Path plot = Files.createDirectories(Path.of(args[0])).resolve("accuracy.svg");
    methods(SealedCylinder.PASSIVE);
    Files.writeString(plot, methods(SealedCylinder.AXON).figure().svg());
    passiveRallpacks();
    activeRallpack();
    System.out.println("\nThe plot is in " + plot);
  }

  private static AccuracyFiles methods(SealedCylinder cable) {
    RunSettings settings = SealedCylinder.settings(0.025, Integrator.BACKWARD_EULER);
    AccuracyFiles found = new AccuracyFiles(Accuracy.of(cable.model(), settings));
    print("The " + cable.name(), found.integrators());
    print(found.derivativesCaption(), found.derivatives());
    System.out.println("\n" + String.join("\n", found.conclusions()));
    return found;
  }

  private static void print(String title, List<List<String>> table) {
    MarkdownTable.begin(title, String.join(" | ", table.get(0)));
    table.stream().skip(1).forEach(row -> MarkdownTable.row("%s", String.join(" | ", row)));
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
        Solution differences = Solution.byDifferences(axon, brief, 1e-4);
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

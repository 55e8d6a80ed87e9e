package org.dualcable.cli.internal.check;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.dualcable.cli.Main;
import org.dualcable.cli.internal.terminal.TextTable;
import org.dualcable.formats.nmodl.ModComparison;
import org.dualcable.formats.nmodl.ModComparison.Outcome;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code dualcable compare-mod}. */
@Command(description = "Compares each NMODL file in a folder with NEURON under a voltage clamp.")
public final class CompareModCommand implements Callable<Integer> {
  @Parameters(paramLabel = "FOLDER", description = "A folder of .mod files.")
  Path folder = Path.of("");

  @Option(
      names = "--python",
      paramLabel = "PATH",
      description = "A Python with NEURON; by default DUALCABLE_PYTHON, or else python3.")
  String python = Objects.requireNonNullElse(System.getenv("DUALCABLE_PYTHON"), "python3");

  @Option(
      names = "--work",
      paramLabel = "DIR",
      description = "Keeps NEURON's build here for later runs.")
  @Nullable Path work;

  @Spec @Nullable CommandSpec command;

  @Override
  public Integer call() throws InterruptedException {
    List<ModComparison> results;
    try {
      results = compare();
    } catch (IOException e) {
      throw new UncheckedIOException(
          "NEURON's working folder cannot be used: " + e.getMessage(), e);
    }
    TextTable table = new TextTable().row("file", "result", "error", "largest in, or reason");
    for (ModComparison result : results) {
      table.row(
          String.valueOf(result.file().getFileName()),
          result.outcome().name().toLowerCase(Locale.ROOT).replace("neuron_", "NEURON "),
          Double.isNaN(result.error()) ? "" : String.format(Locale.ROOT, "%.1e", result.error()),
          result.detail());
    }
    PrintWriter out = Objects.requireNonNull(command).commandLine().getOut();
    table.print(out);
    out.printf(
        "%n%d of %d files load; %d match within 1%%, %d differ, and NEURON failed on %d%n",
        results.size() - count(results, Outcome.REFUSED),
        results.size(),
        count(results, Outcome.MATCHES),
        count(results, Outcome.DIFFERS),
        count(results, Outcome.NEURON_FAILED));
    boolean passed = count(results, Outcome.DIFFERS) == 0 && count(results, Outcome.MATCHES) > 0;
    return passed ? 0 : Main.FAILED;
  }

  private List<ModComparison> compare() throws IOException, InterruptedException {
    if (work != null) {
      return ModComparison.of(folder, python, work);
    }
    Path temporary = Files.createTempDirectory("dualcable-neuron");
    try {
      return ModComparison.of(folder, python, temporary);
    } finally {
      try (Stream<Path> files = Files.walk(temporary)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      }
    }
  }

  private static long count(List<ModComparison> results, Outcome outcome) {
    return results.stream().filter(result -> result.outcome() == outcome).count();
  }
}

package org.dualcable.cli.internal.check;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.dualcable.cli.Main;
import org.dualcable.cli.internal.options.SharedOptions;
import org.dualcable.cli.internal.terminal.TextTable;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.solver.Backend;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.SensitivityCheck;
import org.dualcable.solver.internal.support.Parallel;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code dualcable check}. */
@Command(
    description =
        "Checks the mechanisms, and compares each sensitivity with finite differences and the other back ends.")
public final class CheckCommand implements Callable<Integer> {
  @Parameters(paramLabel = "MODEL", description = "The model file.")
  Path model = Path.of("");

  @Mixin SharedOptions options = new SharedOptions();

  @Override
  public Integer call() {
    return options.withModel(model, this::check);
  }

  private int check(ModelFile file) {
    if (options.noSensitivities
        || file.model().parameters().isEmpty()
        || file.model().probes().isEmpty()) {
      throw new InputException(
          model, "there are no sensitivities to check; that takes [parameters] and [probes]");
    }
    if (file.settings().localSensitivities()) {
      options.warn(
          "local sensitivities are not derivatives of the network, so full ones are checked");
    }
    List<ModelFile.Sweep> sweeps = file.sweeps();
    int threadsEach = Math.max(1, options.threads / sweeps.size());
    List<SensitivityCheck> checks =
        Parallel.map(
            sweeps.size(),
            options.threads,
            i ->
                SensitivityCheck.of(
                    sweeps.get(i).model(),
                    options.apply(sweeps.get(i).settings()).withThreads(threadsEach)));
    Set<String> warnings = new LinkedHashSet<>();
    Set<String> faults = new LinkedHashSet<>();
    for (int i = 0; i < checks.size(); i++) {
      if (sweeps.size() > 1) {
        options.out().println("Sweep " + sweeps.get(i).name());
      }
      print(checks.get(i), sweeps.get(i).settings());
      warnings.addAll(checks.get(i).warnings());
      faults.addAll(checks.get(i).faults());
    }
    warnings.forEach(options::warn);
    faults.forEach(fault -> options.out().println("FAULT: " + fault));
    List<SensitivityCheck.Row> rows =
        checks.stream().flatMap(check -> check.rows().stream()).toList();
    long passed = rows.stream().filter(SensitivityCheck.Row::passes).count();
    boolean passes = checks.stream().allMatch(SensitivityCheck::passes);

    options
        .out()
        .printf(
            Locale.ROOT,
            "%s: %d of %d sensitivities agree within %s%s.%n",
            passes ? "Passed" : "FAILED",
            passed,
            rows.size(),
            NumberText.brief(checks.get(0).tolerance()),
            faults.isEmpty() ? "" : ", but the model has the faults above");
    return passes ? 0 : Main.FAILED;
  }

  private void print(SensitivityCheck check, RunSettings settings) {
    List<Backend> others =
        Stream.of(Backend.values()).filter(other -> other != options.backend).toList();
    List<String> header = new ArrayList<>(List.of("sensitivity", "largest", "differences"));
    others.forEach(other -> header.add(SharedOptions.spelling(other)));
    TextTable table = new TextTable().row(header);
    for (SensitivityCheck.Row row : check.rows()) {
      List<Object> cells = new ArrayList<>();
      cells.add("d(" + row.probe() + ")/d(" + row.parameter() + ")");
      cells.add(row.size());
      cells.add(error(row.error()));
      others.forEach(
          other -> cells.add(error(row.backendErrors().getOrDefault(other, Double.NaN))));
      cells.add(row.passes() ? "ok" : "FAILS");
      table.row(cells);
    }
    table.print(options.out());
    options
        .out()
        .printf(
            "%s Differences were compared over %s ms, and back ends over %s ms.%n%n",
            settings.slidingGrid()
                ? "Differences are those of the converged model, and their errors are relative RMS."
                : "Errors are relative to the largest value.",
            NumberText.brief(check.duration()),
            NumberText.brief(check.backendDuration()));
  }

  private static String error(double error) {
    return String.format(Locale.ROOT, "%.1e", error);
  }
}

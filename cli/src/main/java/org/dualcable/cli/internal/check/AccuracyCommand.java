package org.dualcable.cli.internal.check;

import java.util.List;
import org.dualcable.cli.internal.options.ModelCommand;
import org.dualcable.cli.internal.options.SharedOptions;
import org.dualcable.cli.internal.terminal.StageProgress;
import org.dualcable.cli.internal.terminal.TextTable;
import org.dualcable.formats.internal.report.AccuracyFiles;
import org.dualcable.formats.internal.results.OutputFolder;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.solver.Accuracy;
import org.dualcable.solver.RunSettings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code dualcable accuracy}. */
@Command(
    description =
        "Measures each method's error and cost against the explicit sensitivity equations.")
public final class AccuracyCommand extends ModelCommand {
  @Mixin SharedOptions options = new SharedOptions();

  @Override
  public Integer call() {
    return options.withModel(model, this::measure);
  }

  /** Sweeps take turns, so that none disturbs another's timings. */
  private int measure(ModelFile file) {
    boolean several = file.sweeps().size() > 1;
    try (OutputFolder folder = OutputFolder.open(out)) {
      for (ModelFile.Sweep sweep : file.sweeps()) {
        Accuracy accuracy;
        try (StageProgress progress = new StageProgress()) {
          RunSettings settings = options.apply(sweep.settings());
          accuracy = Accuracy.of(sweep.model(), settings, options::warn, progress::begin);
        }
        AccuracyFiles files = new AccuracyFiles(accuracy);
        String title = model.getFileName() + (several ? ", sweep " + sweep.name() : "");
        files.write(folder, several ? "-" + sweep.name() : "", title);
        print("Errors of " + title + " against " + accuracy.referenceMethod(), files.integrators());
        if (!files.derivatives().isEmpty()) {
          print(files.derivativesCaption(), files.derivatives());
        }
        files.conclusions().forEach(options.out()::println);
      }
      folder.commit();
    }
    return 0;
  }

  private void print(String caption, List<List<String>> rows) {
    options.out().println(caption + ":");
    TextTable table = new TextTable();
    rows.forEach(table::row);
    table.print(options.out());
    options.out().println();
  }
}

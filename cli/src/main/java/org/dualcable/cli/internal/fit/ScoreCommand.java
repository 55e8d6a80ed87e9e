package org.dualcable.cli.internal.fit;

import java.nio.file.Path;
import org.dualcable.cli.internal.options.ModelCommand;
import org.dualcable.cli.internal.options.SharedOptions;
import org.dualcable.formats.internal.results.OutputFolder;
import org.dualcable.formats.model.FitFile;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.formats.model.ModelOptions;
import org.dualcable.solver.ModelException;
import org.dualcable.tuning.fit.FitResult;
import org.dualcable.tuning.fit.Fitter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code dualcable score}. */
@Command(
    description = "Compares a model with its targets at the values that it has, with no search.")
public final class ScoreCommand extends ModelCommand {
  @Option(
      names = "--recording",
      paramLabel = "FILE",
      description = "The file for the model's [[recording]].")
  @Nullable Path recording;

  @Mixin SharedOptions options = new SharedOptions();

  @Override
  public Integer call() {
    ModelOptions reading = options.modelOptions();
    ModelFile file =
        ModelFile.read(model, recording == null ? reading : reading.withRecording(recording));
    FitFile described = FitFile.toScore(file);
    file.warnings().forEach(options::warn);
    if (!file.parametersWithoutValues().isEmpty()) {
      options.warn(
          "a value between its bounds stands in for each of "
              + String.join(", ", file.parametersWithoutValues()));
    }
    try (OutputFolder folder = OutputFolder.open(out)) {
      FitResult result =
          Fitter.score(described.problem().withBackend(options.backend), options.threads);
      FitOutput.write(
          result,
          described.options(),
          described,
          file,
          folder,
          "Score of " + model.getFileName(),
          out,
          options);
      FitSummary.printScores(result, file, out.resolve("report.html"), options.out());
      return 0;
    } catch (ModelException fault) {
      throw file.locate(fault);
    }
  }
}

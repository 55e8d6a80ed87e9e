package org.dualcable.cli.internal.fit;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import org.dualcable.cli.Main;
import org.dualcable.cli.internal.options.ModelCommand;
import org.dualcable.cli.internal.options.RecordingFlags;
import org.dualcable.cli.internal.options.SharedOptions;
import org.dualcable.cli.internal.terminal.FitProgress;
import org.dualcable.cli.internal.terminal.Interruption;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.results.OutputFolder;
import org.dualcable.formats.model.BuiltInCell;
import org.dualcable.formats.model.FitFile;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.formats.model.ModelOptions;
import org.dualcable.formats.recording.RecordingFiles;
import org.dualcable.solver.ModelException;
import org.dualcable.tuning.fit.CheckpointException;
import org.dualcable.tuning.fit.FitOptions;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.FitResult;
import org.dualcable.tuning.fit.Fitter;
import org.dualcable.tuning.fit.Optimiser;
import org.dualcable.tuning.fit.internal.strategy.Budget;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code dualcable fit}. The cluster module extends it. */
@Command(
    description = {
      "Fits a model's parameters to data, and says how well each is known.",
      "Given recordings or their folder in place of MODEL, it fits a built-in cell to the even sweeps."
    })
public class FitCommand extends ModelCommand {
  @Parameters(
      index = "1..*",
      paramLabel = "MORE",
      description = "Further recordings of the same cell.")
  List<Path> more = new ArrayList<>();

  @Option(
      names = "--recording",
      paramLabel = "FILE",
      description = "The file for the model's [[recording]].")
  public @Nullable Path recording;

  @Option(
      names = "--resume",
      description = "Continues an interrupted fit from its checkpoint in DIR.")
  boolean resume;

  @Option(
      names = {"--optimiser", "--optimizer"},
      paramLabel = "NAME",
      converter = OptimiserName.class,
      description = "auto (the default), levenberg-marquardt, lbfgs, adam or cma-es.")
  @Nullable Optimiser optimiser;

  @Option(
      names = "--starts",
      paramLabel = "N",
      description = "The model's own start, and N-1 random ones.")
  @Nullable Integer starts;

  @Option(names = "--seed", paramLabel = "N", description = "The seed for random starts.")
  @Nullable Long seed;

  @Option(
      names = "--max-simulations",
      paramLabel = "N",
      description =
          "The budget of each start; auto chooses one from the parameters and the model's size.")
  @Nullable Integer maxSimulations;

  @Option(names = "--max-seconds", paramLabel = "S", description = "A limit for each start.")
  @Nullable Double maxSeconds;

  @Option(names = "--stop-at-loss", paramLabel = "X", description = "A loss that is good enough.")
  @Nullable Double stopAtLoss;

  @Mixin public SharedOptions options = new SharedOptions();
  @Mixin public RecordingFlags ofRecording = new RecordingFlags();

  @Override
  public Integer call() {
    ModelFile file = read();
    FitFile described = FitFile.of(file);
    file.warnings().forEach(options::warn);
    try {
      fit(file, described, fitOptions(described.options()));
      return 0;
    } catch (ModelException fault) {
      throw file.locate(fault);
    } catch (CheckpointException fault) {
      options.err().println("error: " + fault.getMessage());
      return resume ? Main.BAD_INPUT : Main.FAILED;
    } catch (CancellationException interrupted) {
      return Main.FAILED;
    }
  }

  public ModelFile read() {
    ModelOptions reading = options.modelOptions();
    if (Files.isDirectory(model)
        || (RecordingFiles.isRecording(model)
            && !(model.toString().matches("(?i).*\\.(txt|dat)") && isModelFile()))) {
      if (recording != null) {
        throw new InputException(
            model, "it is a recording itself; --recording is for a model file");
      }
      List<Path> all = Stream.concat(Stream.of(model), more.stream()).toList();
      return ModelFile.parse(
          BuiltInCell.text(all, ofRecording.options(model), options::warn),
          model.toAbsolutePath().normalize().resolveSibling(""),
          reading);
    }
    if (!more.isEmpty()) {
      throw new InputException(
          more.get(0), "a model file is fitted on its own, and names its data itself");
    }
    if (!ofRecording.given().isEmpty()) {
      throw new InputException(
          model,
          ofRecording.given().get(0).longestName()
              + " is for a recording alone; a model file has it as a key");
    }
    return ModelFile.read(model, recording == null ? reading : reading.withRecording(recording));
  }

  /** A model file may have any name, even one that ends in .txt. */
  private boolean isModelFile() {
    try (Stream<String> lines = Files.lines(model, StandardCharsets.ISO_8859_1)) {
      return lines.limit(1000).anyMatch(line -> line.matches("\\W*format\\W*=\\s*\\d.*"));
    } catch (IOException | UncheckedIOException unreadable) {
      return false;
    }
  }

  public FitProblem problem(FitFile described) {
    return described.problem().withBackend(options.backend);
  }

  public FitResult solve(FitProblem problem, FitOptions chosen) {
    return Fitter.fit(problem, chosen);
  }

  /** Whether Ctrl-C can leave the best values so far, besides the checkpoint. */
  public boolean stopsWithAResult() {
    return true;
  }

  private void fit(ModelFile file, FitFile described, FitOptions chosen) {
    FitProblem problem = problem(described);
    Path checkpoint = out.resolve("checkpoint");
    if (resume && !Files.isDirectory(checkpoint)) {
      options.warn("there is no checkpoint in " + out + ", so the fit begins afresh");
    }
    // Opened now, so that a folder that cannot be written is refused before the fit.
    OutputFolder.open(out).close();
    try (Interruption interruption = new Interruption(options.err(), stopsWithAResult())) {
      FitResult result;
      try (FitProgress progress =
          new FitProgress(options.err(), chosen, Budget.of(problem, chosen))) {
        FitOptions watched = chosen.withCheckpoint(checkpoint, resume).withListener(progress::show);
        result =
            solve(
                problem,
                stopsWithAResult() ? watched.withStopRequest(interruption::isRequested) : watched);
      }
      try (OutputFolder folder = OutputFolder.open(out)) {
        FitOutput.write(
            result, chosen, described, file, folder, "Fit of " + model.getFileName(), out, options);
      }
      FitSummary.print(result, file, out.resolve("report.html"), options.out());
      options.out().flush();
    }
  }

  public FitOptions fitOptions(FitOptions fromFile) {
    FitOptions chosen = fromFile.withThreads(options.threads);
    try {
      chosen = optimiser == null ? chosen : chosen.withOptimiser(optimiser);
      chosen = starts == null ? chosen : chosen.withStarts(starts);
      chosen = seed == null ? chosen : chosen.withSeed(seed);
      chosen = maxSimulations == null ? chosen : chosen.withMaxSimulations(maxSimulations);
      chosen = maxSeconds == null ? chosen : chosen.withMaxSeconds(maxSeconds);
      chosen = stopAtLoss == null ? chosen : chosen.withStopAtLoss(stopAtLoss);
      if (options.noSensitivities && chosen.optimiser() != Optimiser.CMA_ES) {
        throw new IllegalArgumentException("only --optimiser cma-es fits without sensitivities");
      }
    } catch (IllegalArgumentException fault) {
      throw new CommandLine.ParameterException(
          Objects.requireNonNull(options.command).commandLine(), fault.getMessage());
    }
    return chosen;
  }

  static final class OptimiserName implements CommandLine.ITypeConverter<Optimiser> {
    @Override
    public Optimiser convert(String text) {
      return SharedOptions.choice(Optimiser.class, text);
    }
  }
}

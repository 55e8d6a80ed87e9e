package org.dualcable.cli.internal.remote;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.dualcable.cli.TaskScheduler;
import org.dualcable.cli.TaskScheduler.Job;
import org.dualcable.cli.TaskScheduler.Task;
import org.dualcable.cli.TaskScheduler.TaskFactory;
import org.dualcable.cli.internal.fit.FitCommand;
import org.dualcable.formats.internal.InputFiles;
import org.dualcable.formats.model.FitFile;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.internal.support.Parallel;
import org.dualcable.tuning.fit.FitOptions;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.FitResult;
import org.dualcable.tuning.fit.FitSweep;
import org.dualcable.tuning.fit.Fitter;
import org.dualcable.tuning.fit.StartResult;
import org.dualcable.tuning.fit.internal.optimise.Search;
import org.jspecify.annotations.Nullable;

/** {@code fit}, with one remote task for each start. A start's checkpoint travels with it. */
public final class RemoteFit extends FitCommand {
  private final TaskScheduler scheduler;
  private final List<String> arguments;
  private final Set<Path> read = new LinkedHashSet<>();

  /** The model that was made for a recording, which has no file to travel in. */
  private @Nullable String builtInCell;

  public RemoteFit(TaskScheduler scheduler, List<String> arguments) {
    this.scheduler = scheduler;
    this.arguments = arguments;
  }

  @Override
  public Integer call() {
    return InputFiles.noting(read, super::call);
  }

  @Override
  public boolean stopsWithAResult() {
    return false;
  }

  @Override
  public ModelFile read() {
    ModelFile file = super.read();
    builtInCell = file.path().equals(model) ? null : file.text();
    return file;
  }

  @Override
  public FitResult solve(FitProblem problem, FitOptions chosen) {
    long began = System.nanoTime();
    Path checkpoint = chosen.checkpoint().orElseThrow();
    List<List<Path>> inputs = checkedInputs(problem, chosen, checkpoint);
    PackedCommand packed = PackedCommand.of(arguments, model, options);
    List<StartResult> starts =
        scheduler.run(
            new Job<>(
                "dualcable fit " + model,
                "starts",
                archive -> packed.pack(read, archive),
                new Starts(
                    packed,
                    recording == null ? null : PackedCommand.absolute(recording),
                    builtInCell),
                inputs,
                (name, content) -> store(name, content, checkpoint),
                options.err()));
    return Fitter.merge(problem, chosen, starts, (System.nanoTime() - began) / 1e9);
  }

  /** Each start's checkpoint, if it resumes from one, once all that can be refused has been. */
  private static List<List<Path>> checkedInputs(
      FitProblem problem, FitOptions chosen, Path checkpoint) {
    List<List<Path>> inputs = new ArrayList<>();
    for (int start = 0; start < chosen.starts(); start++) {
      Path file = Search.checkpointFile(checkpoint, start);
      inputs.add(chosen.resumes() && Files.exists(file) ? List.of(file) : List.of());
    }
    Parallel.map(
        inputs.size(),
        chosen.threads(),
        start -> (start == 0 || !inputs.get(start).isEmpty()) && begins(problem, chosen, start));
    for (FitSweep sweep : problem.sweeps()) {
      if (sweep.heldOut()) {
        Preflight.check(
            sweep.applyTo(problem.model()), sweep.applyTo(problem.settings()), List.of());
      }
    }
    return inputs;
  }

  /** Takes a start as far as its first loss, by which its checkpoint is known to be its own. */
  private static boolean begins(FitProblem problem, FitOptions chosen, int start) {
    Search.check(problem, chosen, start);
    return true;
  }

  private static void store(String name, InputStream content, Path checkpoint) throws IOException {
    Path partial = Files.createDirectories(checkpoint).resolve(name + ".part");
    Files.deleteIfExists(partial);
    Files.copy(content, partial);
    Files.move(partial, checkpoint.resolve(name), StandardCopyOption.ATOMIC_MOVE);
  }

  /** The executors' part, with the absolute path of {@code --recording}. */
  private record Starts(
      PackedCommand packed, @Nullable String recording, @Nullable String builtInCell)
      implements TaskFactory<StartResult> {
    @Override
    public Task<StartResult> prepare(Path archive, Path own) throws IOException {
      FitCommand command = packed.parse(new FitCommand());
      return packed.unpack(
          archive,
          own,
          command.options,
          path -> {
            command.model = path;
            command.recording = recording == null ? null : path.resolve(recording);
            return starts(
                command,
                builtInCell == null
                    ? command.read()
                    : ModelFile.parse(
                        builtInCell, path.resolveSibling(""), command.options.modelOptions()));
          });
    }

    private static Task<StartResult> starts(FitCommand command, ModelFile file) {
      FitFile described = FitFile.of(file);
      FitProblem problem = command.problem(described);
      FitOptions chosen = command.fitOptions(described.options());
      return (number, threads, folder) -> {
        try {
          return Fitter.runStart(
              problem, chosen.withThreads(threads).withCheckpoint(folder, true), number);
        } catch (ModelException fault) {
          throw file.locate(fault);
        }
      };
    }
  }
}

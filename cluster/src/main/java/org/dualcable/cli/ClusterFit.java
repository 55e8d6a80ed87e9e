package org.dualcable.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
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

/** {@code fit}, with one Spark task for each start. A start's checkpoint travels with it. */
final class ClusterFit extends FitCommand {
  private final List<String> arguments;
  private final Set<Path> read = new LinkedHashSet<>();

  ClusterFit(List<String> arguments) {
    this.arguments = arguments;
  }

  @Override
  public Integer call() {
    return InputFiles.noting(read, super::call);
  }

  @Override
  FitResult solve(FitProblem problem, FitOptions chosen) {
    long began = System.nanoTime();
    Path checkpoint = chosen.checkpoint().orElseThrow();
    List<List<Parcel>> inputs = checkedInputs(problem, chosen, checkpoint);
    Shipment shipment = Shipment.of(arguments, model, options);
    List<StartResult> starts =
        new SparkJob("dualcable fit " + model, shipment, read)
            .run(
                new Starts(shipment, recording == null ? null : Shipment.absolute(recording)),
                inputs,
                new Arrivals<>(
                    "starts", inputs.size(), parcel -> store(parcel, checkpoint), options.err()));
    return Fitter.merge(problem, chosen, starts, (System.nanoTime() - began) / 1e9);
  }

  /** Each start's checkpoint, if it resumes from one, once all that can be refused has been. */
  private static List<List<Parcel>> checkedInputs(
      FitProblem problem, FitOptions chosen, Path checkpoint) {
    List<List<Parcel>> inputs = new ArrayList<>();
    try {
      for (int start = 0; start < chosen.starts(); start++) {
        Path file = Search.checkpointFile(checkpoint, start);
        inputs.add(chosen.resumes() && Files.exists(file) ? List.of(Parcel.of(file)) : List.of());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(checkpoint + ": cannot be read: " + e.getMessage(), e);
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

  private static void store(Parcel parcel, Path checkpoint) throws IOException {
    Path partial = Files.createDirectories(checkpoint).resolve(parcel.name() + ".part");
    Files.deleteIfExists(partial);
    parcel.saveAs(partial);
    Files.move(partial, checkpoint.resolve(parcel.name()), StandardCopyOption.ATOMIC_MOVE);
  }

  /** The executors' part, with the absolute path of {@code --recording}. */
  private record Starts(Shipment shipment, @Nullable String recording)
      implements Work<StartResult> {
    @Override
    public Task<StartResult> prepare(Path archive, Path own) throws IOException {
      FitCommand command = shipment.parse(new FitCommand());
      return shipment.unpack(
          archive,
          own,
          command.options,
          path -> {
            command.model = path;
            command.recording = recording == null ? null : path.resolve(recording);
            return starts(command);
          });
    }

    private static Task<StartResult> starts(FitCommand command) {
      ModelFile file = command.read();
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

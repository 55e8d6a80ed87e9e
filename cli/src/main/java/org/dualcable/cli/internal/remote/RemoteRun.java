package org.dualcable.cli.internal.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.dualcable.cli.TaskScheduler;
import org.dualcable.cli.TaskScheduler.Job;
import org.dualcable.cli.TaskScheduler.Task;
import org.dualcable.cli.TaskScheduler.TaskFactory;
import org.dualcable.cli.internal.options.SharedOptions;
import org.dualcable.cli.internal.run.RunCommand;
import org.dualcable.cli.internal.terminal.TerminalProgress;
import org.dualcable.formats.internal.InputFiles;
import org.dualcable.formats.internal.report.Overview;
import org.dualcable.formats.internal.results.OutputFolder;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.internal.support.Parallel;
import picocli.CommandLine;

/** {@code run}, with one remote task for each sweep. */
public final class RemoteRun extends RunCommand {
  private final TaskScheduler scheduler;
  private final List<String> arguments;
  private final Set<Path> read = new LinkedHashSet<>();

  public RemoteRun(TaskScheduler scheduler, List<String> arguments) {
    this.scheduler = scheduler;
    this.arguments = arguments;
  }

  @Override
  public Integer call() {
    if (live.checkpoint != null || live.resume != null) {
      throw new CommandLine.ParameterException(
          Objects.requireNonNull(options.command).commandLine(),
          "on Spark, run takes no --checkpoint or --resume: a sweep that is lost begins again");
    }
    return InputFiles.noting(read, super::call);
  }

  @Override
  public List<Overview> runSweeps(ModelFile file, OutputFolder folder, TerminalProgress progress) {
    int count = file.sweeps().size();
    Parallel.map(count, options.threads, i -> checked(file.sweeps().get(i)));
    PackedCommand packed = PackedCommand.of(arguments, model, options);
    return scheduler.run(
        new Job<>(
            "dualcable run " + model,
            "sweeps",
            archive -> packed.pack(read, archive),
            new Sweeps(packed, model.toString()),
            Collections.nCopies(count, List.of()),
            (name, content) -> store(name, content, folder),
            options.err()));
  }

  private ModelFile.Sweep checked(ModelFile.Sweep sweep) {
    Preflight.check(sweep.model(), options.apply(sweep.settings()), sweep.homeostasis());
    return sweep;
  }

  private static void store(String name, InputStream content, OutputFolder folder)
      throws IOException {
    try (Reader text = new InputStreamReader(content, UTF_8);
        Writer file = folder.writer(name)) {
      text.transferTo(file);
    }
  }

  /** The executors' part. Messages name the model as it was typed. */
  private record Sweeps(PackedCommand packed, String typed) implements TaskFactory<Overview> {
    @Override
    public Task<Overview> prepare(Path archive, Path own) throws IOException {
      RunCommand command = packed.parse(new RunCommand());
      SharedOptions options = command.options;
      ModelFile file =
          packed.unpack(
              archive, own, options, path -> ModelFile.read(path, options.modelOptions()));
      return (number, threads, folder) -> {
        try (OutputFolder output = OutputFolder.open(folder);
            TerminalProgress unseen = new TerminalProgress("run", 1)) {
          Overview overview = command.runSweep(file, number, threads, output, unseen);
          output.commit();
          return overview;
        } catch (ModelException fault) {
          throw file.locate(fault);
        } catch (DivergenceException fault) {
          throw new DivergenceException(
              String.valueOf(fault.getMessage()).replace(file.path().toString(), typed));
        }
      };
    }
  }
}

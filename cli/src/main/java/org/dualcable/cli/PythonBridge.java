package org.dualcable.cli;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.dualcable.cli.internal.fit.FitCommand;
import org.dualcable.cli.internal.fit.FitOutput;
import org.dualcable.cli.internal.options.SharedOptions;
import org.dualcable.cli.internal.options.UserMechanisms;
import org.dualcable.cli.internal.python.CompiledSweeps;
import org.dualcable.cli.internal.python.FlatRun;
import org.dualcable.cli.internal.python.SweepRuns;
import org.dualcable.formats.model.BuiltInCell;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.solver.Backend;
import org.dualcable.solver.RunSettings;
import org.dualcable.tuning.fit.FitResult;
import picocli.CommandLine;

/**
 * What the Python package needs besides the public API: parts of the commands, and results as whole
 * arrays. Nothing in Java calls it, and JPype sees only members that are public.
 */
final class PythonBridge {
  private PythonBridge() {}

  public static List<Mechanism> mechanisms(List<Path> files) {
    return UserMechanisms.load(files);
  }

  public static Backend backend(String name) {
    try {
      return SharedOptions.choice(Backend.class, name);
    } catch (CommandLine.TypeConversionException unknown) {
      throw new IllegalArgumentException("backend: " + unknown.getMessage(), unknown);
    }
  }

  /** The model file that {@code dualcable fit} makes for a recording, given these flags. */
  public static String builtInCell(Path recording, List<String> flags, List<String> warnings) {
    FitCommand command = new FitCommand();
    try {
      new CommandLine(command)
          .setExpandAtFiles(false)
          .parseArgs(Stream.concat(flags.stream(), Stream.of("RECORDING")).toArray(String[]::new));
    } catch (CommandLine.ParameterException misuse) {
      throw new IllegalArgumentException(misuse.getMessage(), misuse);
    }
    return BuiltInCell.text(
        List.of(recording), command.ofRecording.options(recording), warnings::add);
  }

  /** What a fit's outcome says about its data. */
  public static List<String> fitWarnings(FitResult result) {
    return FitOutput.warnings(result);
  }

  public static CompiledSweeps compiledSweeps(ModelFile file) {
    return new CompiledSweeps(file);
  }

  public static List<FlatRun> run(
      ModelFile file, List<ModelFile.Sweep> sweeps, List<RunSettings> settings, int threads) {
    return SweepRuns.run(file, sweeps, settings, threads);
  }

  public static List<String> warnings(
      ModelFile file,
      List<ModelFile.Sweep> sweeps,
      List<FlatRun> results,
      Map<String, Double> values) {
    return SweepRuns.warnings(file, sweeps, results, values);
  }

  /** The rows, one after another. */
  public static double[] flatten(double[][] rows) {
    return Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray();
  }
}

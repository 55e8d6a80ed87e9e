package org.dualcable.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.dualcable.formats.InputException;
import org.dualcable.formats.morphology.MorphologyFiles;
import org.dualcable.formats.recording.RecordingFiles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code dualcable info}. */
@Command(description = "Shows what a model, a morphology, a recording or an NMODL file holds.")
final class InfoCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "FILE",
      description = "A .toml, .mod, .swc, .asc, .abf, .nwb, .atf, .ibw or text file.")
  Path file = Path.of("");

  @Option(names = "--json", description = "Prints JSON.")
  boolean json;

  @Mixin SharedOptions options = new SharedOptions();
  @Mixin MorphologyInfo morphology = new MorphologyInfo();
  @Mixin RecordingInfo recording = new RecordingInfo();

  @Override
  public Integer call() {
    Facts facts = new Facts();
    if (file.toString().toLowerCase(Locale.ROOT).endsWith(".toml")) {
      warnOfOptionsOutside("options");
      options.withModel(file, model -> ModelInfo.describe(model, facts, options::warn));
    } else if (file.toString().toLowerCase(Locale.ROOT).endsWith(".mod")) {
      warnOfOptionsOutside("");
      ModInfo.describe(file, facts);
    } else if (MorphologyFiles.isMorphology(file)) {
      warnOfOptionsOutside("morphology");
      morphology.describe(file, facts, options::warn);
    } else if (RecordingFiles.isRecording(file)) {
      warnOfOptionsOutside("recording");
      recording.describe(file, facts, options::warn);
    } else {
      throw new InputException(
          file,
          Files.exists(file)
              ? "its extension is not that of a model, morphology, recording or NMODL file; see dualcable info --help"
              : "no such file");
    }
    facts.print(options.out(), json);
    return 0;
  }

  /** Each kind of file reads only the options of one mixin, which is named by its field. */
  private void warnOfOptionsOutside(String used) {
    CommandSpec command = Objects.requireNonNull(options.command);
    for (OptionSpec given : command.commandLine().getParseResult().matchedOptionsSet()) {
      for (Map.Entry<String, CommandSpec> mixin : command.mixins().entrySet()) {
        if (!mixin.getKey().equals(used) && mixin.getValue().options().contains(given)) {
          options.warn(file + ": " + given.longestName() + " has no effect on this kind of file");
        }
      }
    }
  }
}

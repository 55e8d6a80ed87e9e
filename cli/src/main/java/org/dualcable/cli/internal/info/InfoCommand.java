package org.dualcable.cli.internal.info;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.dualcable.cli.internal.options.RecordingFlags;
import org.dualcable.cli.internal.options.SharedOptions;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.ForeignFormats;
import org.dualcable.formats.morphology.MorphologyFiles;
import org.dualcable.formats.recording.RecordingFiles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code dualcable info}. */
@Command(
    description =
        "Shows a model, a mechanism, a morphology or a recording, or lists the catalogue.")
public final class InfoCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "FILE",
      arity = "0..1",
      description =
          "A mechanism's name, or a .toml, .java, .mod, .swc, .asc, .abf, .nwb, .atf, .ibw or text file.")
  Path file = Path.of("");

  @Option(names = "--json", description = "Prints JSON.")
  boolean json;

  @Mixin SharedOptions options = new SharedOptions();
  @Mixin MechanismInfo mechanism = new MechanismInfo();
  @Mixin MorphologyInfo morphology = new MorphologyInfo();
  @Mixin RecordingFlags recording = new RecordingFlags();

  @Override
  public Integer call() {
    Facts facts = new Facts();
    String name = file.toString().toLowerCase(Locale.ROOT);
    if (name.isEmpty()) {
      warnOfOptionsOutside("mechanism", "--set", "--mechanisms");
      mechanism.listCatalogue(facts, options);
    } else if (name.endsWith(".toml")) {
      warnOfOptionsOutside("options");
      options.withModel(
          file,
          model -> ModelInfo.describe(model, facts, options::warn),
          SharedOptions.Handles.MISSING_VALUES);
    } else if (name.endsWith(".mod")) {
      warnOfOptionsOutside("mechanism", "--set");
      mechanism.describeMod(file, facts, options);
    } else if (name.endsWith(".java") || name.endsWith(".jar")) {
      warnOfOptionsOutside("mechanism", "--set", "--mechanisms");
      mechanism.describeJava(file, facts, options);
    } else if (name.matches("\\w+") && !Files.isRegularFile(file)) {
      warnOfOptionsOutside("mechanism", "--set", "--mechanisms");
      mechanism.describeNamed(file.toString(), facts, options);
    } else if (MorphologyFiles.isMorphology(file)) {
      warnOfOptionsOutside("morphology");
      morphology.describe(file, facts, options::warn);
    } else if (RecordingFiles.isRecording(file)) {
      warnOfOptionsOutside("recording");
      RecordingInfo.describe(file, recording.options(file), facts, options::warn);
    } else {
      ForeignFormats.refuse(file);
      throw new InputException(
          file,
          Files.exists(file)
              ? "its extension is not that of a model, morphology, recording or mechanism; see dualcable info --help"
              : "no such file");
    }
    facts.print(options.out(), json);
    return 0;
  }

  /**
   * Each kind of file reads only the options of one mixin, which is named by its field, and a few
   * others.
   */
  private void warnOfOptionsOutside(String used, String... others) {
    CommandSpec command = Objects.requireNonNull(options.command);
    for (OptionSpec given : command.commandLine().getParseResult().matchedOptionsSet()) {
      for (Map.Entry<String, CommandSpec> mixin : command.mixins().entrySet()) {
        if (!mixin.getKey().equals(used)
            && mixin.getValue().options().contains(given)
            && !List.of(others).contains(given.longestName())) {
          options.warn(file + ": " + given.longestName() + " has no effect on this kind of file");
        }
      }
    }
  }
}

package org.dualcable.cli.internal.options;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToIntFunction;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.formats.model.ModelOptions;
import org.dualcable.solver.Backend;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.RunSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of every command that simulates, as a picocli mixin. */
public final class SharedOptions {
  /** What a model may have that only some commands act on. The others warn of it. */
  public enum Handles {
    MISSING_VALUES,
    HOMEOSTASIS
  }

  @Spec(Spec.Target.MIXEE)
  public @Nullable CommandSpec command;

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      description = "Gives a parameter, a constant or a key such as run.dt another value.")
  public Map<String, String> values = new LinkedHashMap<>();

  @Option(
      names = "--backend",
      paramLabel = "NAME",
      converter = BackendName.class,
      description = "compiled (the default), dual or derivative-structure.")
  public Backend backend = Backend.COMPILED;

  @Option(names = "--no-sensitivities", description = "Computes values alone.")
  public boolean noSensitivities;

  @Option(
      names = "--threads",
      paramLabel = "N",
      converter = ThreadCount.class,
      description = "The most threads to use; one for each core by default.")
  public int threads = Runtime.getRuntime().availableProcessors();

  @Option(
      names = "--mechanisms",
      paramLabel = "FILE",
      description = "Loads the mechanisms in a .jar or .java file. May be repeated.")
  public List<Path> mechanisms = new ArrayList<>();

  /** Where results go. */
  public PrintWriter out() {
    return Objects.requireNonNull(command).commandLine().getOut();
  }

  /** Where progress and warnings go. */
  public PrintWriter err() {
    return Objects.requireNonNull(command).commandLine().getErr();
  }

  public void warn(String warning) {
    err().println("warning: " + warning);
  }

  /** Warns of each of these options that was given. */
  public void warnOfUnused(String reason, String... names) {
    for (String name : names) {
      if (Objects.requireNonNull(command).commandLine().getParseResult().hasMatchedOption(name)) {
        warn(name + " has no effect " + reason);
      }
    }
  }

  /** The {@code --set} values and the {@code --mechanisms}. */
  public ModelOptions modelOptions() {
    ModelOptions options = ModelOptions.defaults();
    for (Map.Entry<String, String> value : values.entrySet()) {
      options = options.withValue(value.getKey().strip(), value.getValue());
    }
    return mechanisms.isEmpty() ? options : options.withMechanisms(UserMechanisms.load(mechanisms));
  }

  /** Reads a model file, shows its warnings, and gives the solver's errors in the work a line. */
  public int withModel(Path path, ToIntFunction<ModelFile> work, Handles... handled) {
    ModelFile file = ModelFile.read(path, modelOptions());
    file.warnings().forEach(this::warn);
    List<Handles> handles = List.of(handled);
    if (!file.parametersWithoutValues().isEmpty() && !handles.contains(Handles.MISSING_VALUES)) {
      warn(
          "%s: a value between its bounds stands in for each of %s, which only a fit chooses"
              .formatted(path, String.join(", ", file.parametersWithoutValues())));
    }
    if (!file.sweeps().get(0).homeostasis().isEmpty() && !handles.contains(Handles.HOMEOSTASIS)) {
      warn(
          path
              + ": only run and export apply [[homeostasis]]; here the parameters stay as they start");
    }
    try {
      return work.applyAsInt(file);
    } catch (ModelException fault) {
      throw file.locate(fault);
    }
  }

  /** The settings with the back end, threads and sensitivities that were asked for. */
  public RunSettings apply(RunSettings settings) {
    RunSettings chosen = settings.withBackend(backend).withThreads(threads);
    return noSensitivities ? chosen.withoutSensitivities() : chosen;
  }

  /** A constant's name as it is typed: {@code derivative-structure}. */
  public static String spelling(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public static <E extends Enum<E>> E choice(Class<E> type, String text) {
    List<E> constants = List.of(type.getEnumConstants());
    List<String> names = constants.stream().map(SharedOptions::spelling).toList();
    int index = names.indexOf(text.toLowerCase(Locale.ROOT).replace('_', '-'));
    if (index < 0) {
      throw new CommandLine.TypeConversionException(
          "'" + text + "' is not one of " + String.join(", ", names));
    }
    return constants.get(index);
  }

  static final class BackendName implements CommandLine.ITypeConverter<Backend> {
    @Override
    public Backend convert(String text) {
      return choice(Backend.class, text);
    }
  }

  static final class ThreadCount implements CommandLine.ITypeConverter<Integer> {
    private static final int MOST = 4096;

    @Override
    public Integer convert(String text) {
      int count = text.matches("\\d{1,4}") ? Integer.parseInt(text) : 0;
      if (count < 1 || count > MOST) {
        throw new CommandLine.TypeConversionException("'" + text + "' is not from 1 to " + MOST);
      }
      return count;
    }
  }
}

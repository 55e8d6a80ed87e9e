package org.dualcable.formats.model;

import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.InputFiles;
import org.dualcable.formats.model.internal.Sections;
import org.dualcable.formats.model.internal.fit.FitSection;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.run.NameSection;
import org.dualcable.formats.model.internal.run.WrittenUnit;
import org.dualcable.formats.model.internal.sweeps.FileSweeps;
import org.dualcable.formats.model.internal.sweeps.SweepRun;
import org.dualcable.formats.model.internal.toml.Limits;
import org.dualcable.formats.model.internal.toml.TomlText;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.run.ClampStart;
import org.dualcable.tuning.fit.Bounds;
import org.dualcable.tuning.homeostasis.Homeostasis;

/** A model, how to run it and its sweeps, as a TOML file describes them. Immutable. */
public final class ModelFile {
  /** One run of the model. */
  public static final class Sweep {
    private final SweepRun run;

    Sweep(SweepRun run) {
      this.run = run;
    }

    /** The file's name for it, or else its number counted from 1. */
    public String name() {
      return run.name();
    }

    /** The constants that it changes. */
    public Map<String, Double> set() {
      return run.set();
    }

    /** The model with those changes, which may be more than values: a constant can count cells. */
    public Model model() {
      return run.model();
    }

    /** The settings with those changes. */
    public RunSettings settings() {
      return run.settings();
    }

    /** The rules of {@code [[homeostasis]]}, for a {@code HomeostaticSimulation}. */
    public List<Homeostasis> homeostasis() {
      return run.homeostasis();
    }
  }

  private final Path path;
  private final String text;
  private final Model model;
  private final List<Sweep> sweeps;

  /** What was read, for the sections that are read on demand. */
  final ModelReader reader;

  final FileSweeps allSweeps;

  private ModelFile(Path path, String text, ModelOptions options) {
    Limits.CHARACTERS.check(text.length(), new Value(path, 0, "", ""));
    this.path = path;
    this.text = text;
    reader = new ModelReader(TomlText.parse(path, text), options.overrides);
    model = Sections.read(reader);
    allSweeps = FileSweeps.read(reader, model);
    sweeps = allSweeps.runs().stream().map(Sweep::new).toList();
    FitSection.options(reader);
    warnOfClampStart();
    NameSection.warnOfUnused(reader);
    WrittenUnit.warnOfBareOptions(reader);
  }

  /** Sweeps rarely differ in this, and it takes a survey of the model, so the first must do. */
  private void warnOfClampStart() {
    try {
      ClampStart.doubt(sweeps.get(0).model(), sweeps.get(0).settings())
          .ifPresent(doubt -> reader.warnings.add(String.valueOf(locate(doubt).getMessage())));
    } catch (ModelException fault) {
      // The start of the run reports it.
    }
  }

  /**
   * Reads a file, and the morphologies and waveforms that it names.
   *
   * @throws InputException with the file, line and cause, if it cannot be used
   */
  public static ModelFile read(Path file) {
    return read(file, ModelOptions.defaults());
  }

  /** As {@link #read(Path)}, with more mechanisms or other values. */
  public static ModelFile read(Path file, ModelOptions options) {
    // No encoding takes more than four bytes for a character.
    Limits.CHARACTERS.check(InputFiles.size(file) / 4.0, new Value(file, 0, "", ""));
    String text = InputFiles.text(file);
    OptionalInt doubtful = InputFiles.firstGuessedLine(file);
    if (doubtful.isEmpty()) {
      return new ModelFile(file, text, options);
    }
    String doubt =
        "the file's encoding is not UTF-8, so it was read as Western European (Windows-1252); if"
            + " its letters are others, save it as UTF-8";
    try {
      ModelFile read = new ModelFile(file, text, options);
      read.reader.warn(new Value(file, doubtful.getAsInt(), "", ""), doubt);
      return read;
    } catch (InputException fault) {
      throw new InputException(
          file, doubtful.getAsInt(), doubt + ". Read so, it fails: " + fault.getMessage());
    }
  }

  /** As {@link #read(Path, ModelOptions)}, from text whose paths are relative to a folder. */
  public static ModelFile parse(String toml, Path folder, ModelOptions options) {
    return new ModelFile(folder.resolve("(model)"), toml, options);
  }

  /** The file. The paths in it are relative to its folder. */
  public Path path() {
    return path;
  }

  /** The text as it was read, without the options' values. */
  public String text() {
    return text;
  }

  /** The model, before any sweep changes it. */
  public Model model() {
    return model;
  }

  /** The settings of {@code [run]}. */
  public RunSettings settings() {
    return reader.settings();
  }

  /** The bounds of every parameter, in order. */
  public Map<String, Bounds> bounds() {
    return Collections.unmodifiableMap(reader.bounds);
  }

  /**
   * The unit of a parameter's or constant's value in the model, such as {@code S/cm2}. It is
   * unknown for a bare number that only expressions use.
   */
  public Optional<String> unit(String name) {
    // Where NEURON has no unit, as for a rate, a name is held in the one that it is written in.
    return reader
        .scope
        .names
        .unitOf(name)
        .or(
            () ->
                WrittenUnit.of(name, reader)
                    .filter(unit -> unit.decades() == 0)
                    .map(WrittenUnit::symbol));
  }

  /** The unit that the file writes a parameter or constant in, or else its {@link #unit}. */
  public Optional<String> writtenUnit(String name) {
    return WrittenUnit.of(name, reader).map(WrittenUnit::symbol).or(() -> unit(name));
  }

  /** A value of a parameter or constant, from the model's unit into its {@link #writtenUnit}. */
  public double inWrittenUnit(String name, double value) {
    return WrittenUnit.of(name, reader)
        .filter(unit -> Double.isFinite(value))
        .map(unit -> unit.fromModel(value).doubleValue())
        .orElse(value);
  }

  /** The parameters that have bounds alone. In the model, a value between those stands in. */
  public List<String> parametersWithoutValues() {
    return NameSection.unstarted(reader).stream().map(Value::key).toList();
  }

  /**
   * Whether a constant's value went into the model's structure, settings or data, as a count of
   * cells does. Another value for it takes another reading of the file.
   */
  public boolean isStructural(String constant) {
    return reader.scope.names.isFrozen(constant);
  }

  /** The sweeps. A file without any has one, which sets nothing. */
  public List<Sweep> sweeps() {
    return sweeps;
  }

  /** What looks doubtful, each with its place. Show these to the user. */
  public List<String> warnings() {
    return List.copyOf(reader.warnings);
  }

  /**
   * The solver's refusal of this file's model, with the file and line of the part at fault. How
   * parts fit together is checked only when a simulation starts.
   */
  public InputException locate(ModelException fault) {
    return reader.locate(fault);
  }
}

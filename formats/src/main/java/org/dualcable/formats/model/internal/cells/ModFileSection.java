package org.dualcable.formats.model.internal.cells;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.run.RunSection;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Spelling;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.formats.nmodl.internal.mechanism.LoadedFile;
import org.dualcable.formats.nmodl.internal.mechanism.ModLibrary;
import org.dualcable.formats.nmodl.internal.symbolic.FunctionTable;
import org.dualcable.mechanisms.Unit;

/**
 * Reads {@code mod_files}, NMODL files and folders of them, with their {@code function_tables} and
 * {@code mod_options}.
 */
public final class ModFileSection {
  private static final double DEFAULT_CELSIUS = 6.3;

  private ModFileSection() {}

  public static void read(ModelReader reader) {
    if (!reader.root.has("mod_files")) {
      for (String key : List.of("function_tables", "mod_options")) {
        if (reader.root.has(key)) {
          throw reader.root.get(key).error(key + " needs mod_files");
        }
      }
      return;
    }
    Value given = reader.root.get("mod_files");
    if (reader.modLibrary == null) {
      reader.modLibrary = new ModLibrary(paths(given));
    }
    ModLibrary library = reader.modLibrary;
    Map<String, LoadedFile> files = library.byName();
    for (ModLibrary.Refused refused : library.refused) {
      if (reader.options.mechanisms().stream()
          .noneMatch(own -> own.name().equals(refused.name()))) {
        reader.setups.refuse(refused.name(), library);
      }
    }
    if (!library.refused.isEmpty()) {
      reader.warn(
          given, "these files are refused, and the model does not use them:" + library.refusals());
    }
    for (Value tables : reader.root.table("function_tables").values()) {
      named(reader, files, tables);
      for (Value table : tables.table().values()) {
        LoadedFile before = Objects.requireNonNull(files.get(tables.key()));
        files.put(
            tables.key(),
            table.attempt(() -> before.withTable(table.key(), points(reader, table))));
      }
    }
    for (Value options : reader.root.table("mod_options").values()) {
      files.put(options.key(), withOptions(reader, named(reader, files, options), options.table()));
    }
    ModelTable run = RunSection.table(reader);
    if (run.has("integrator") && reader.settings().isAdaptive()) {
      OptionalDouble celsius =
          run.get("temperature", DEFAULT_CELSIUS).raw() instanceof Number fixed
              ? OptionalDouble.of(fixed.doubleValue())
              : OptionalDouble.empty();
      files.replaceAll((name, file) -> file.forAdaptiveSteps(celsius));
    }
    files.forEach(
        (name, file) -> {
          if (reader.setups.all().stream().anyMatch(known -> known.name().equals(name))) {
            reader.warn(given, file.declared.file + " takes the place of the mechanism " + name);
          }
          reader.setups.add(file);
        });
  }

  private static LoadedFile named(ModelReader reader, Map<String, LoadedFile> files, Value table) {
    LoadedFile file = files.get(table.key());
    if (file == null) {
      reader.setups.requireNotRefused(table.key(), table);
      throw table.error(Spelling.unknown("mechanism", table.key(), files.keySet()));
    }
    return file;
  }

  private static LoadedFile withOptions(ModelReader reader, LoadedFile file, ModelTable options) {
    options.allow("keep", "time_offset");
    for (Value name : options.find("keep").map(Value::list).orElse(List.of())) {
      LoadedFile before = file;
      file = name.attempt(() -> before.keeping(name.name()));
    }
    return options.has("time_offset")
        ? file.withTimeOffset(reader.scope.number(options.get("time_offset"), Unit.MS))
        : file;
  }

  private static List<Path> paths(Value given) {
    List<Path> paths = new ArrayList<>();
    for (Value entry : given.list()) {
      if (!Files.exists(entry.path())) {
        throw entry.invalid("there is no file or folder " + entry.path());
      }
      paths.add(entry.path());
    }
    return paths;
  }

  private static FunctionTable points(ModelReader reader, Value table) {
    if (!(table.raw() instanceof ModelTable points)) {
      return new FunctionTable(List.of(0.0), List.of(reader.scope.number(table, Scope.ANY_UNIT)));
    }
    points.allow("x", "y");
    return new FunctionTable(numbers(reader, points.get("x")), numbers(reader, points.get("y")));
  }

  private static List<Double> numbers(ModelReader reader, Value list) {
    return list.list().stream().map(value -> reader.scope.number(value, Scope.ANY_UNIT)).toList();
  }
}

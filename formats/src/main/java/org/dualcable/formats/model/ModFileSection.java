package org.dualcable.formats.model;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.dualcable.formats.nmodl.internal.mechanism.LoadedFile;
import org.dualcable.formats.nmodl.internal.mechanism.ModLibrary;
import org.dualcable.formats.nmodl.internal.symbolic.FunctionTable;

/** Reads {@code mod_files}, NMODL files and folders of them, and their {@code function_tables}. */
final class ModFileSection {
  private ModFileSection() {}

  static void read(ModelReader reader) {
    if (!reader.root.has("mod_files")) {
      if (reader.root.has("function_tables")) {
        throw reader.root.get("function_tables").error("function_tables needs mod_files");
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
      if (reader.options.mechanisms.stream().noneMatch(own -> own.name().equals(refused.name()))) {
        reader.setups.refuse(refused.name(), library);
      }
    }
    if (!library.refused.isEmpty()) {
      reader.warn(
          given, "these files are refused, and the model does not use them:" + library.refusals());
    }
    for (Value tables : reader.root.table("function_tables").values()) {
      LoadedFile file = files.get(tables.key());
      if (file == null) {
        reader.setups.requireNotRefused(tables.key(), tables);
        throw tables.error(Spelling.unknown("mechanism", tables.key(), files.keySet()));
      }
      for (Value table : tables.table().values()) {
        LoadedFile before = Objects.requireNonNull(files.get(tables.key()));
        files.put(
            tables.key(),
            table.attempt(() -> before.withTable(table.key(), points(reader, table))));
      }
    }
    files.forEach(
        (name, file) -> {
          if (reader.setups.all().stream().anyMatch(known -> known.name().equals(name))) {
            reader.warn(given, file.declared.file + " takes the place of the mechanism " + name);
          }
          reader.setups.add(file);
        });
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

package org.dualcable.formats.model.internal.fit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.run.NameSection;
import org.dualcable.formats.model.internal.run.WrittenUnit;
import org.dualcable.formats.model.internal.sweeps.RecordingSection;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Spelling;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.solver.Quantity;
import org.jspecify.annotations.Nullable;
import org.tomlj.MutableTomlArray;
import org.tomlj.MutableTomlTable;
import org.tomlj.Toml;

/** Edits a model file's text, to have fitted values and paths that hold from another folder. */
public final class FittedText {
  private static final Set<String> PATH_KEYS =
      Set.of("file", "stimulus_file", "morphology", "mod_files");
  private static final Set<String> NAME_KEYS = Set.of("name", "column", "channel", "probe");

  private final String text;
  private final ModelReader reader;
  private final Path folder;

  public FittedText(String text, ModelReader reader, Path folder) {
    this.text = text;
    this.reader = reader;
    this.folder = real(folder);
  }

  public String of(Map<String, Double> fitted) {
    for (String name : fitted.keySet()) {
      if (!reader.scope.names.all().contains(name)) {
        throw reader.root.error(
            Spelling.unknown("parameter or constant", name, reader.scope.names.all()));
      }
    }
    MutableTomlTable document = Toml.parse(text);
    ModelTable given = withGivenValues(reader.root);
    edit(document, withValues(withValues(given, "parameters", fitted), "constants", fitted));
    return document.toToml();
  }

  /** Sets only what differs, since the rest then keeps its notation and its comments. */
  private void edit(MutableTomlTable document, ModelTable wanted) {
    for (Value value : wanted.values()) {
      List<String> key = List.of(value.key());
      if (value.raw() instanceof ModelTable table) {
        if (!table.values().isEmpty()) {
          edit(document.getOrCreateTable(key), table);
        }
      } else {
        edit(document.get(key), value, raw -> document.set(key, raw));
      }
    }
  }

  private void edit(@Nullable Object present, Value wanted, Consumer<Object> replace) {
    if (present instanceof MutableTomlTable table) {
      edit(table, wanted.list().get(0).table());
    } else if (present instanceof MutableTomlArray array) {
      List<Value> elements = wanted.list();
      for (int i = 0; i < elements.size(); i++) {
        int index = i;
        edit(array.get(i), elements.get(i), raw -> array.set(index, raw));
      }
    } else {
      Object raw = wanted.raw() instanceof String && isPath(wanted) ? moved(wanted) : wanted.raw();
      if (!raw.equals(present)) {
        replace.accept(raw);
      }
    }
  }

  private ModelTable withValues(ModelTable root, String section, Map<String, Double> fitted) {
    if (!root.has(section)) {
      return root;
    }
    ModelTable names = root.table(section);
    for (Map.Entry<String, Double> each : fitted.entrySet()) {
      if (!names.has(each.getKey())) {
        continue;
      }
      Value entry = names.get(each.getKey());
      Object raw =
          entry.raw() instanceof ModelTable bounded
              ? bounded.with(
                  with(
                      bounded.get("value", 0.0),
                      like(NameSection.example(bounded), each.getValue())))
              : like(entry, each.getValue());
      names = names.with(with(entry, raw));
    }
    return root.with(with(root.get(section), names));
  }

  /** A number in the unit that the file gave the value. */
  private Object like(Value original, double number) {
    return WrittenUnit.of(original, reader.scope)
        .<Object>map(unit -> unit.fromModel(number).toPlainString() + " " + unit.symbol())
        .orElse(number);
  }

  private ModelTable withGivenValues(ModelTable root) {
    for (String name : reader.options.values().keySet()) {
      if (!reader.scope.names.isParameter(name)) {
        boolean isConstant = reader.scope.isDeclared(name);
        Value section = root.table(isConstant ? "constants" : "run").self();
        Value given = NameSection.given(reader, name, name.substring(name.indexOf('.') + 1));
        if (isConstant
            && reader.scope.names.hasUnit(name)
            && given.string().matches("[-+\\d.eE ]+")) {
          double number = reader.scope.evaluate(Quantity.named(name));
          given = with(given, like(section.table().get(name), number));
        }
        root = root.with(with(section, section.table().with(given)));
      }
    }
    List<Value> recordings =
        RecordingSection.tables(reader).stream().map(ModelTable::self).toList();
    return recordings.isEmpty() ? root : root.with(with(root.get("recording"), recordings));
  }

  private static Value with(Value place, Object raw) {
    return new Value(place.file(), place.line(), place.key(), raw);
  }

  private static boolean isPath(Value value) {
    boolean couldBe =
        PATH_KEYS.contains(value.key())
            || (!NAME_KEYS.contains(value.key())
                && value.string().matches("[^\\x00(]*[./\\\\][^\\x00]*"));
    return couldBe && Files.exists(value.path());
  }

  /**
   * Relative, so that a project can be moved as a whole. A path stays absolute if the model file
   * has it so, or if it shares no folder with the output.
   */
  private String moved(Value value) {
    boolean isInFile = value.line() > 0;
    if (isInFile && Path.of(value.string().replace('\\', '/')).isAbsolute()) {
      return value.string();
    }
    Path path = real(value.path());
    boolean isNear =
        Objects.equals(path.getRoot(), folder.getRoot())
            && folder.getNameCount() > 0
            && path.getNameCount() > 0
            && path.getName(0).equals(folder.getName(0));
    String moved = (isNear ? folder.relativize(path) : path).toString().replace('\\', '/');
    return moved.isEmpty() ? "." : moved;
  }

  /** Without links, through which ".." would lead elsewhere. The path need not exist yet. */
  private static Path real(Path path) {
    Path absolute = path.toAbsolutePath();
    try {
      return absolute.toRealPath();
    } catch (IOException e) {
      Path parent = absolute.getParent();
      return parent == null ? absolute : real(parent).resolve(absolute.getFileName()).normalize();
    }
  }
}

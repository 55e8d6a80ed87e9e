package org.dualcable.formats.model.internal.toml;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dualcable.formats.InputException;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseOptions;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/** Parses a model file's text into tables whose values know their lines. */
public final class TomlText {
  private static final int DEEPEST = 32;

  /**
   * The characters that are parsed at a time. The parser holds about 70 bytes for each, so that a
   * network's file of 14 MB, parsed whole, would spend most of its time in collecting garbage.
   */
  private static final int PIECE = 50_000;

  /** A header that begins one more table of a top-level list, such as {@code [[synapse]]}. */
  private static final Pattern ENTRY = Pattern.compile("\\n\\[\\[\\w+]]");

  private final Path file;

  /** The lines of the file before the text that is being parsed. */
  private int linesBefore;

  private TomlText(Path file) {
    this.file = file;
  }

  public static ModelTable parse(Path file, String text) {
    return (text.length() > PIECE ? inPieces(file, text, PIECE) : Optional.<ModelTable>empty())
        .orElseGet(() -> whole(file, text));
  }

  static ModelTable whole(Path file, String text) {
    TomlParseResult toml = parsed(text);
    if (toml.hasErrors()) {
      TomlParseError first = toml.errors().get(0);
      int line = first.position().line();
      String source = text.lines().skip(line - 1).findFirst().orElse("");
      throw new InputException(file, line, "not valid TOML: " + first.getMessage() + hint(source));
    }
    return new TomlText(file).table(1, "the model", toml);
  }

  /**
   * Cuts the text before such headers, and joins the pieces' lists. It gives nothing wherever that
   * might differ from the whole: if a piece is not valid by itself, as after a cut inside a string,
   * or if pieces share anything but a list that headers have made.
   */
  static Optional<ModelTable> inPieces(Path file, String text, int length) {
    TomlText reader = new TomlText(file);
    Map<String, Value> all = new LinkedHashMap<>();
    Map<String, List<Value>> lists = new HashMap<>();
    Matcher entry = ENTRY.matcher(text);
    for (int from = 0, to; from < text.length(); from = to) {
      // The first cut is at the first header, since a list that is written inline cannot go on.
      int earliest = from == 0 ? 0 : Math.min(text.length(), from + length);
      to = entry.find(earliest) ? entry.start() + 1 : text.length();
      String piece = text.substring(from, to);
      TomlParseResult toml = parsed(piece);
      if (toml.hasErrors()) {
        return Optional.empty();
      }
      for (Value value : reader.table(1, "", toml).values()) {
        boolean isList = from > 0 && value.raw() instanceof List;
        List<Value> earlier = lists.get(value.key());
        if (isList && earlier != null) {
          earlier.addAll(value.list());
        } else if (all.containsKey(value.key())) {
          return Optional.empty();
        } else if (isList) {
          List<Value> growing = new ArrayList<>(value.list());
          lists.put(value.key(), growing);
          all.put(value.key(), value.with(growing));
        } else {
          all.put(value.key(), value);
        }
      }
      reader.linesBefore += (int) piece.chars().filter(c -> c == '\n').count();
    }
    return Optional.of(new ModelTable(file, 1, "the model", all));
  }

  private static TomlParseResult parsed(String text) {
    return Toml.parse(text, TomlParseOptions.sourceless().withMaxNestingDepth(DEEPEST));
  }

  private static String hint(String line) {
    if (line.chars().anyMatch(c -> c >= '‘' && c <= '‟')) {
      return " (quotes must be straight)";
    }
    if (line.indexOf('\u00A0') >= 0) {
      return " (it has a no-break space, as text from a web page may; type a plain one)";
    }
    if (Pattern.compile("=\\s*-?\\d+,\\d").matcher(line).find()) {
      return " (decimals need a point, not a comma)";
    }
    return Pattern.compile("=\\s*-?[\\d.]+ ?[a-df-zA-Zµ]").matcher(line).find()
        ? " (a number with a unit goes in quotes)"
        : "";
  }

  private ModelTable table(int line, String name, TomlTable toml) {
    Map<String, Value> values = new LinkedHashMap<>();
    for (Map.Entry<String, Object> entry : toml.entrySet()) {
      String key = entry.getKey();
      values.put(key, value(line(toml.inputPositionOf(List.of(key)), line), key, entry.getValue()));
    }
    return new ModelTable(file, line, name, values);
  }

  private Value value(int line, String key, Object raw) {
    if (raw instanceof TomlTable table) {
      return new Value(file, line, key, table(line, key, table));
    }
    if (raw instanceof TomlArray array) {
      List<Value> elements = new ArrayList<>();
      for (int i = 0; i < array.size(); i++) {
        elements.add(value(line(array.inputPositionOf(i), line), key, array.get(i)));
      }
      return new Value(file, line, key, elements);
    }
    return new Value(file, line, key, raw);
  }

  private int line(@Nullable TomlPosition position, int otherwise) {
    return position == null ? otherwise : linesBefore + position.line();
  }
}

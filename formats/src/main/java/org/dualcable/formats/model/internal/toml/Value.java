package org.dualcable.formats.model.internal.toml;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Supplier;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.Decimals;

/**
 * One value of a model file, which knows its place.
 *
 * @param line counted from 1; 0 for a value that was given in place of the file's
 * @param key what messages call it
 * @param raw a string, number, boolean, {@link ModelTable} or list of values
 */
public record Value(Path file, int line, String key, Object raw) {
  private static final int LONGEST_NAME = 200;

  public InputException error(String cause) {
    return line > 0
        ? new InputException(file, line, cause)
        : new InputException(file, key.isEmpty() ? cause : "in setting " + key + ": " + cause);
  }

  /** Another value in this place. */
  public Value with(Object other) {
    return new Value(file, line, key, other);
  }

  /** An error that names the key. */
  public InputException invalid(String cause) {
    return error(line > 0 ? key + ": " + cause : cause);
  }

  /** The result, or the refusal of an argument as an error at this value. */
  public <T> T attempt(Supplier<T> work) {
    try {
      return work.get();
    } catch (IllegalArgumentException e) {
      throw invalid(String.valueOf(e.getMessage()));
    }
  }

  public String string() {
    if (raw instanceof String text) {
      return text;
    }
    throw expected("text in quotes");
  }

  /** Text that fits on one line of a table or a message. */
  public String name() {
    return checkedName(string());
  }

  public String checkedName(String name) {
    if (name.isBlank()
        || name.length() > LONGEST_NAME
        || !name.equals(name.strip())
        || name.chars().anyMatch(Character::isISOControl)) {
      throw error(
          Decimals.quote(name)
              + " cannot be a name, which has 1 to 200 printable characters and no outer blanks");
    }
    return name;
  }

  public boolean flag() {
    if (raw instanceof Boolean flag) {
      return flag;
    }
    throw expected("true or false");
  }

  /** The constant whose name this is, in any letter case, with - or _ between words. */
  public <E extends Enum<E>> E choice(Class<E> type) {
    String given = string().toLowerCase(Locale.ROOT).replace('-', '_');
    List<String> names = new ArrayList<>();
    for (E constant : type.getEnumConstants()) {
      names.add(constant.name().toLowerCase(Locale.ROOT));
      if (names.contains(given)) {
        return constant;
      }
    }
    throw error(Spelling.unknown(key, string(), names));
  }

  /** A path, relative to the model file. Backslashes separate folders on every system. */
  public Path path() {
    return attempt(() -> file.resolveSibling(string().replace('\\', '/')));
  }

  /** Reads the file that this names; that it is missing is an error of this line. */
  public <T> T readFile(Function<Path, T> reader) {
    Path path = path();
    if (!Files.isRegularFile(path)) {
      throw invalid("there is no file " + path);
    }
    return reader.apply(path);
  }

  public ModelTable table() {
    if (raw instanceof ModelTable table) {
      return table;
    }
    throw expected("a table");
  }

  /** The elements of a list; anything else is a list of one. */
  public List<Value> list() {
    return raw instanceof List<?> list
        ? list.stream().map(Value.class::cast).toList()
        : List.of(this);
  }

  public InputException expected(String kind) {
    String found =
        raw instanceof ModelTable
            ? "a table"
            : raw instanceof List
                ? "a list"
                : raw instanceof String text ? Decimals.quote(text) : raw.toString();
    return error(key + " must be " + kind + ", not " + found);
  }
}

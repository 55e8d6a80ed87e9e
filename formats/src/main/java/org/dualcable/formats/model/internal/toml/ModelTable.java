package org.dualcable.formats.model.internal.toml;

import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.dualcable.formats.InputException;

/** A table of a model file, in the file's order. Call {@link #allow} before reading its keys. */
public final class ModelTable {
  private final Path file;
  private final int line;
  private final String name;
  private final Map<String, Value> values;

  ModelTable(Path file, int line, String name, Map<String, Value> values) {
    this.file = file;
    this.line = line;
    this.name = name;
    this.values = values;
  }

  /** Refuses any other key, and suggests the nearest of these. */
  public ModelTable allow(String... keys) {
    return allow(List.of(keys));
  }

  public ModelTable allow(Collection<String> keys) {
    for (Value value : values()) {
      if (!keys.contains(value.key())) {
        throw value.error(Spelling.unknown("key", value.key(), keys));
      }
    }
    return this;
  }

  /** Refuses a table that has more than one of these keys. */
  public void allowOneOf(String... keys) {
    List<String> given = Stream.of(keys).filter(this::has).toList();
    if (given.size() > 1) {
      throw get(given.get(1)).error("give " + given.get(0) + " or " + given.get(1) + ", not both");
    }
  }

  public boolean has(String key) {
    return values.containsKey(key);
  }

  public Collection<Value> values() {
    return values.values();
  }

  public Optional<Value> find(String key) {
    return Optional.ofNullable(values.get(key));
  }

  /** The value of a key that must be there. */
  public Value get(String key) {
    return find(key).orElseThrow(() -> error(name + " needs the key '" + key + "'"));
  }

  /** The value of a key, or a default that is read in the same way. */
  public Value get(String key, Object otherwise) {
    return find(key).orElseGet(() -> new Value(file, line, key, otherwise));
  }

  /** The value of a key that decides which others are allowed, so may itself be misspelt. */
  public Value getFirst(String key) {
    for (Value value : has(key) ? List.<Value>of() : values()) {
      if (Spelling.nearest(value.key(), List.of(key)).isPresent()) {
        throw value.error(Spelling.unknown("key", value.key(), List.of(key)));
      }
    }
    return get(key);
  }

  /** The table under a key, which is empty if the key is absent. */
  public ModelTable table(String key) {
    return get(key, new ModelTable(file, line, key, Map.of())).table();
  }

  /** The tables under a key: none, one, or a list of them. */
  public List<ModelTable> tables(String key) {
    return get(key, List.of()).list().stream().map(Value::table).toList();
  }

  /** This table with one value added or replaced. */
  public ModelTable with(Value value) {
    Map<String, Value> changed = new LinkedHashMap<>(values);
    changed.put(value.key(), value);
    return new ModelTable(file, line, name, changed);
  }

  /** The table itself, as the place of an error. */
  public Value self() {
    return new Value(file, line, name, this);
  }

  public InputException error(String cause) {
    return self().error(cause);
  }
}

package org.dualcable.cli.internal.info;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.cli.internal.terminal.TextTable;
import org.dualcable.formats.internal.results.Json;

/** What {@code info} has found, to be printed as text or as JSON with the same keys. */
final class Facts {
  private final Json json = Json.document();
  private final TextTable single = new TextTable();
  private final Map<String, TextTable> tables = new LinkedHashMap<>();

  Facts put(String key, Object value) {
    json.put(key, value);
    single.row(key, value);
    return this;
  }

  /** Adds a list of objects, which all have the same keys. */
  void table(String key, List<String> columns, List<List<Object>> rows) {
    table(key, columns, rows, rows);
  }

  /** The same, with other rows for people than for programs. */
  void table(String key, List<String> columns, List<List<Object>> rows, List<List<Object>> shown) {
    TextTable table = new TextTable().row(columns);
    shown.forEach(table::row);
    List<Json> objects = new ArrayList<>();
    for (List<Object> row : rows) {
      Json object = new Json();
      for (int i = 0; i < columns.size(); i++) {
        object.put(columns.get(i), row.get(i));
      }
      objects.add(object);
    }
    json.put(key, objects);
    if (!rows.isEmpty()) {
      tables.put(key, table);
    }
  }

  /** Adds lines of text. */
  void lines(String key, List<String> lines) {
    json.put(key, lines);
    lines.forEach(line -> tables.computeIfAbsent(key, unused -> new TextTable()).row(line));
  }

  void print(PrintWriter out, boolean asJson) {
    if (asJson) {
      out.print(json);
      return;
    }
    single.print(out);
    tables.forEach(
        (key, table) -> {
          out.printf("%n%s:%n", key);
          table.print(out);
        });
  }
}

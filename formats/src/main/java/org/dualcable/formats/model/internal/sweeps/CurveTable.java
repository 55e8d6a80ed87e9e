package org.dualcable.formats.model.internal.sweeps;

import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.InputFiles;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.internal.Measure;

/** Reads a curve's file: any headings, and then rows of x, y and maybe sd. */
final class CurveTable {
  private static final List<String> COLUMNS = List.of("x", "y", "sd");
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d+[.,]?\\d*|[.,]\\d+)([eE][-+]?\\d+)?");

  /** A remark, but not a spreadsheet's #N/A. */
  private static final Pattern SKIPPED = Pattern.compile("#(?![A-Z/0]+[!?]?[,;\\t]).*|[,;\\s]*");

  /** "I (pA)", or "I_pA". One letter alone is more likely a name, as in "peak V", but for s. */
  private static final Pattern UNIT =
      Pattern.compile(
          "[(\\[]\\s*([^()\\[\\]]+?)\\s*[)\\]]$|[\\s_/]([pnuμm][AVSsM](?:[/_]\\w+)?|s|%)$",
          Pattern.CASE_INSENSITIVE);

  /** In a heading these are meant whatever their case: no channel sees megavolts. */
  private static final List<String> USUAL = List.of("mV", "pA", "nA", "uA", "pS", "nS");

  private final List<List<Value>> rows = new ArrayList<>();
  private final String[] units = {"", "", ""};
  private final String[] roles = {"", "", ""};
  private boolean hasHeadings;

  private CurveTable() {}

  /** The rows, each cell with the unit of its heading. A deviation's is otherwise that of y. */
  static List<List<Value>> read(Path file) {
    CurveTable table = new CurveTable();
    List<String> lines = InputFiles.text(file).lines().toList();
    for (int line = 1; line <= lines.size(); line++) {
      String text =
          Normalizer.normalize(lines.get(line - 1), Normalizer.Form.NFKC).replace('−', '-').strip();
      if (!SKIPPED.matcher(text).matches()) {
        table.add(new Value(file, line, "", text));
      }
    }
    if (table.rows.isEmpty()) {
      throw new InputException(file, "the file has no rows of numbers");
    }
    return table.rows;
  }

  private void add(Value line) {
    // Where a semicolon or a tab parts the cells, a comma in a number is its decimal point.
    Optional<String> separator =
        Stream.of(";", "\t", ",").filter(line.string()::contains).findFirst();
    List<String> cells =
        Pattern.compile(separator.orElse("\\s+(?![(\\[\\s])"))
            .splitAsStream(line.string())
            .map(cell -> cell.replace("\"", "").strip())
            .toList();
    long numbers = cells.stream().filter(NUMBER.asMatchPredicate()).count();
    boolean isTitle =
        separator.isEmpty() && numbers == 1 && !NUMBER.matcher(cells.get(0)).matches();
    if (rows.isEmpty() && (numbers == 0 || isTitle)) {
      addHeadings(cells);
      return;
    }
    if (rows.isEmpty()
        ? cells.size() < 2 || cells.size() > 3
        : cells.size() != rows.get(0).size()) {
      throw line.error(
          "each row needs x and y, or each x, y and sd; this has %d columns"
              .formatted(cells.size()));
    }
    List<Integer> order = order(cells.size(), line);
    List<Value> row = new ArrayList<>();
    for (int column : order) {
      String cell = cells.get(column);
      Value value = new Value(line.file(), line.line(), COLUMNS.get(row.size()), cell);
      if (!NUMBER.matcher(cell).matches()) {
        throw value.expected("a number");
      }
      String unit =
          row.size() == 2 && units[column].isEmpty() ? units[order.get(1)] : units[column];
      row.add(value.with(cell.replace(',', '.') + (unit.equals("%") ? " / 100" : " " + unit)));
    }
    rows.add(row);
  }

  /** The columns of x, y and sd. One that is headed so has that role, and the rest go in order. */
  private List<Integer> order(int count, Value line) {
    List<String> headed = List.of(roles).subList(0, count);
    if (count == 2 && headed.contains("sd")) {
      throw line.error("each row needs x and y beside its sd");
    }
    List<Integer> order =
        new ArrayList<>(COLUMNS.stream().limit(count).map(headed::indexOf).toList());
    for (int column = 0; column < count; column++) {
      if (!order.contains(column)) {
        order.set(order.indexOf(-1), column);
      }
    }
    return order;
  }

  private void addHeadings(List<String> cells) {
    // Under a row of names, a row may have the units alone.
    boolean areUnits =
        hasHeadings && cells.stream().allMatch(cell -> cell.isEmpty() || !unit(cell).isEmpty());
    for (int i = 0; i < Math.min(cells.size(), units.length); i++) {
      Matcher stated = UNIT.matcher(cells.get(i));
      String found = stated.find() ? stated.group(stated.group(1) == null ? 2 : 1) : "";
      String unit = unit(areUnits ? cells.get(i) : found);
      // A row of remarks under the names leaves their units.
      units[i] = unit.isEmpty() ? units[i] : unit;
      String name = stated.replaceFirst("").strip().toLowerCase(Locale.ROOT);
      roles[i] = COLUMNS.contains(name) && cells.size() > 1 ? name : roles[i];
    }
    hasHeadings |= cells.size() > 1;
  }

  /** Empty for what is no unit, such as "normalised". */
  private static String unit(String text) {
    String symbol =
        USUAL.stream()
            .filter(text.replace(" ", "")::equalsIgnoreCase)
            .findAny()
            .orElse(text.replace('_', '/'));
    return symbol.equals("%") || (!symbol.isEmpty() && Measure.parse(symbol).isPresent())
        ? symbol
        : "";
  }
}

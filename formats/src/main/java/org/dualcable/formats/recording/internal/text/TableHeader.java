package org.dualcable.formats.recording.internal.text;

import static org.dualcable.formats.recording.internal.text.TableLayout.filled;
import static org.dualcable.formats.recording.internal.text.TableLayout.number;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.dualcable.formats.internal.Decimals;
import org.dualcable.formats.recording.internal.Heading;
import org.dualcable.formats.recording.internal.RecordingBuilder;
import org.dualcable.formats.recording.internal.SignalUnit;

/** Tells a table's header from the titles above it, and from a first row that is damaged. */
final class TableHeader {
  private static final Pattern PLACEHOLDER = Pattern.compile("-?");

  private TableHeader() {}

  /** The names above the first row, joined with the row of units if there is one. */
  static List<String> above(
      List<String> lines,
      int from,
      List<String> firstRow,
      Delimiter delimiter,
      boolean rowNames,
      RecordingBuilder builder) {
    List<String> units = List.of();
    boolean aboveNotes = false;
    for (int line = lines.size() - 1; line >= from; line--) {
      boolean comment = !TableLayout.hasContent(lines.get(line));
      String text = TableLayout.COMMENT_MARK.matcher(lines.get(line)).replaceFirst("");
      if (!TableLayout.hasContent(text) || text.matches("[-=+|,;\\h]+")) {
        continue;
      }
      List<String> cells = delimiter.split(text);
      if (cells.size() < filled(firstRow) && comment) {
        cells = Delimiter.BLANKS.split(text);
      }
      boolean fits =
          cells.size() >= firstRow.size() - (rowNames ? 1 : 0) && filled(cells) <= firstRow.size();
      if (aboveNotes && !(fits && namesTimeAndValues(cells))) {
        continue;
      }
      // R gives the column of row names no cell in the header. Unquoted, and between commas, one
      // cell too many is more likely to come from a decimal comma.
      if (rowNames
          && !comment
          && cells.size() == firstRow.size() - 1
          && (text.contains("\"")
              || (delimiter != Delimiter.COMMA && Heading.parse(cells.get(0)).isTime()))) {
        return withUnits(Stream.concat(Stream.of(""), cells.stream()).toList(), units);
      }
      if (cells.size() < filled(firstRow)
          || filled(cells) > firstRow.size()
          || filled(cells) < Math.min(2, firstRow.size())) {
        if (!comment && !aboveNotes && units.isEmpty() && Heading.parse(cells.get(0)).isTime()) {
          throw builder.error(
              line + 1,
              "the header has "
                  + filled(cells)
                  + " columns but the first row has "
                  + filled(firstRow)
                  + (delimiter == Delimiter.COMMA
                      ? "; are commas used both as decimal marks and between columns?"
                      : "; every column needs a name, but for whole row numbers before the times"));
        }
        aboveNotes |= !comment;
      } else if (!comment && !Double.isNaN(number(cells.get(0)))) {
        throw builder.error(line + 1, "this row has a time, but no number beside it");
      } else if (!comment && isRowWithoutTime(cells)) {
        throw builder.error(line + 1, "the time is not a number: " + Decimals.quote(cells.get(0)));
      } else if (units.isEmpty() && isUnits(cells, builder.options.sampleRateHz > 0)) {
        units = cells;
      } else {
        return withUnits(cells, units);
      }
    }
    return withUnits(List.of(), units);
  }

  /** What tells a header that stands above a note from a title, or from "Duration (s),2". */
  private static boolean namesTimeAndValues(List<String> cells) {
    return cells.size() > 1
        && Heading.parse(cells.get(0)).isTime()
        && cells.stream().skip(1).allMatch(cell -> cell.matches("(?s)\\p{L}.*|"));
  }

  /** Sweeps may be named by numbers, but only in a header that names its time. */
  private static boolean isRowWithoutTime(List<String> cells) {
    return !Heading.parse(cells.get(0)).isTime()
        && cells.stream().skip(1).anyMatch(cell -> !Double.isNaN(number(cell)));
  }

  private static boolean isUnits(List<String> cells, boolean timeless) {
    if (timeless
        && cells.stream()
            .allMatch(cell -> cell.length() > 1 && SignalUnit.parse(unbracketed(cell)) != null)) {
      return true;
    }
    return SignalUnit.is(SignalUnit.parse(unbracketed(cells.get(0))), SignalUnit.Kind.TIME)
        && (cells.stream().skip(1).anyMatch(cell -> SignalUnit.parse(unbracketed(cell)) != null)
            || cells.stream().skip(1).allMatch(PLACEHOLDER.asMatchPredicate()));
  }

  private static String unbracketed(String cell) {
    return cell.replaceAll("[()\\[\\]]", "");
  }

  private static List<String> withUnits(List<String> names, List<String> units) {
    List<String> joined = new ArrayList<>();
    for (int i = 0; i < Math.max(names.size(), units.size()); i++) {
      String name = i < names.size() ? names.get(i) : "";
      String unit = i < units.size() ? unbracketed(units.get(i)) : "";
      joined.add(PLACEHOLDER.matcher(unit).matches() ? name : (name + " (" + unit + ")").strip());
    }
    return joined;
  }
}

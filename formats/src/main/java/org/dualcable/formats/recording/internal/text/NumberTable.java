package org.dualcable.formats.recording.internal.text;

import static java.util.Objects.requireNonNull;
import static org.dualcable.formats.recording.internal.text.TableLayout.filled;
import static org.dualcable.formats.recording.internal.text.TableLayout.number;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.dualcable.formats.internal.Decimals;
import org.dualcable.formats.recording.internal.Heading;
import org.dualcable.formats.recording.internal.RecordingBuilder;
import org.dualcable.formats.recording.internal.SignalUnit;

/** The columns of numbers in a text file, and the header above them. Empty cells are NaN. */
final class NumberTable {
  private static final Pattern MISSING = Pattern.compile("(?i)|nan|na|#?n/a");
  private static final long MAX_CELLS_AT_ONCE = Runtime.getRuntime().maxMemory() / 96;

  private final RecordingBuilder builder;
  private final List<String> lines;
  private final TableLayout layout;
  final Delimiter delimiter;
  final List<Heading> headings;

  /** The index of each row's line. */
  private final int[] rows;

  private final int[] counts;
  private final double[] peaks;

  /** The columns that are in memory: all of a small table, and a run of a large one's. */
  private final Map<Integer, double[]> columns = new HashMap<>();

  private final int columnsAtOnce;
  private int lastRun;
  private int firstLineWithPoint;
  private int firstLineWithComma;

  /** Finds the table in the lines from the given index on, below any titles. */
  NumberTable(RecordingBuilder builder, List<String> lines, int from) {
    this.builder = builder;
    this.lines = lines;
    layout = new TableLayout(builder, lines, from);
    delimiter = layout.delimiter;
    rows = layout.rows;
    List<String> firstRow = layout.cells(rows[0]);
    List<String> header =
        TableHeader.above(
            lines.subList(0, rows[0]),
            from,
            firstRow,
            delimiter,
            layout.mayHaveRowNames(),
            builder);
    int width = Math.max(filled(header), filled(firstRow));
    // Every cell takes a character, so this bounds the memory by the size of the file.
    for (int row : rows) {
      if (lines.get(row).length() < width - 1) {
        throw ragged(row, width);
      }
    }
    headings =
        IntStream.range(0, width)
            .mapToObj(i -> Heading.parse(i < header.size() ? header.get(i) : ""))
            .toList();
    counts = new int[width];
    peaks = new double[width];
    columnsAtOnce = (int) Math.min(width, Math.max(1, MAX_CELLS_AT_ONCE / rows.length));
    double[][] kept = makeRoom(0);
    int[] firstWords = new int[width];
    Arrays.fill(firstWords, -1);
    for (int row = 0; row < rows.length; row++) {
      readRow(row, firstWords, kept);
    }
    for (int i = 0; i < width; i++) {
      // A column of notes is harmless; a word among numbers, or under a unit, is not.
      SignalUnit unit = headings.get(i).unit();
      if (firstWords[i] >= 0 && (counts[i] > 0 || (unit != null && unit.isElectrical()))) {
        String word = Decimals.quote(layout.cells(firstWords[i]).get(i));
        throw builder.error(firstWords[i] + 1, "column " + (i + 1) + " is not a number: " + word);
      }
    }
  }

  int rowCount() {
    return rows.length;
  }

  /** Times for a table that has none, in which a blank line may be a sample that is missing. */
  double[] timesAtSampleRate() {
    if (rows[rows.length - 1] - rows[0] >= rows.length) {
      builder.warn("the blank lines and comments between the rows do not count as samples");
    }
    return builder.timesAtSampleRate(rows.length);
  }

  int firstRowLine() {
    return rows[0];
  }

  /** How many of a column's cells are numbers. */
  int count(int column) {
    return counts[column];
  }

  /** The largest size of a column's numbers. */
  double peak(int column) {
    return peaks[column];
  }

  double[] column(int index) {
    if (!columns.containsKey(index)) {
      double[][] kept = makeRoom(index);
      for (int row = 0; row < rows.length; row++) {
        List<String> cells = layout.cells(rows[row]);
        for (int i = 0; i < kept.length; i++) {
          kept[i][row] = number(cells.get(index + i));
        }
      }
    }
    return requireNonNull(columns.get(index));
  }

  /** Keeps two runs of columns, since a stimulus may lie far from its response. */
  private double[][] makeRoom(int first) {
    if (columns.size() > columnsAtOnce) {
      columns.keySet().removeIf(index -> index < lastRun || index >= lastRun + columnsAtOnce);
    }
    lastRun = first;
    double[][] kept = new double[Math.min(columnsAtOnce, counts.length - first)][rows.length];
    for (int i = 0; i < kept.length; i++) {
      columns.put(first + i, kept[i]);
    }
    return kept;
  }

  /** Whether the first column is the nameless one in which R and pandas number the rows. */
  boolean startsWithRowNames() {
    return headings.size() > 2
        && headings.get(0).text().isEmpty()
        && !headings.get(1).text().isEmpty()
        && layout.mayHaveRowNames();
  }

  /**
   * A column of times in ms, which must not decrease. One of several may end before the table does.
   */
  double[] times(int index) {
    double[] stored = column(index);
    int count = stored.length;
    boolean oneOfSeveral = index > 0 || headings.stream().skip(1).anyMatch(Heading::isTime);
    while (oneOfSeveral && count > 0 && Double.isNaN(stored[count - 1])) {
      count--;
    }
    if (count < 2) {
      throw builder.error("there are fewer than two samples");
    }
    for (int i = 0; i < count; i++) {
      if (Double.isNaN(stored[i])) {
        throw builder.error(rows[i] + 1, "the time is missing");
      }
      if (i > 0 && stored[i] < stored[i - 1]) {
        throw builder.error(
            rows[i] + 1,
            "the time in column "
                + (index + 1)
                + " goes from "
                + stored[i - 1]
                + " to "
                + stored[i]
                + "; times must increase, with each sweep in a column of its own");
      }
    }
    SignalUnit stated = headings.get(index).unit();
    if (stated != null && stated.kind() != SignalUnit.Kind.TIME && !headings.get(index).isTime()) {
      throw builder.error(
          "there is no column of times: the first is in "
              + stated.symbol()
              + "; sample_rate gives them");
    }
    long steps = IntStream.range(1, count).filter(i -> stored[i] > stored[i - 1]).count();
    if (steps == 0) {
      throw builder.error("all the times in column " + (index + 1) + " are the same");
    }
    SignalUnit unit = builder.units.time(stated, (stored[count - 1] - stored[0]) / steps);
    return Arrays.stream(stored, 0, count).map(unit::convert).toArray();
  }

  /** Also notes, for each column, the first line with a word in it. */
  private void readRow(int row, int[] firstWords, double[][] kept) {
    int line = rows[row] + 1;
    List<String> cells = layout.cells(rows[row]);
    if (cells.size() < counts.length || filled(cells) > counts.length) {
      throw ragged(rows[row], counts.length);
    }
    for (int i = 0; i < counts.length; i++) {
      String cell = cells.get(i);
      double value = number(cell);
      if (i < kept.length) {
        kept[i][row] = value;
      }
      if (Double.isNaN(value)) {
        if (firstWords[i] < 0 && !MISSING.matcher(cell).matches()) {
          firstWords[i] = rows[row];
        }
        continue;
      }
      counts[i]++;
      peaks[i] = Math.max(peaks[i], Math.abs(value));
      firstLineWithPoint =
          firstLineWithPoint == 0 && cell.contains(".") ? line : firstLineWithPoint;
      firstLineWithComma =
          firstLineWithComma == 0 && cell.contains(",") ? line : firstLineWithComma;
    }
    if (firstLineWithPoint > 0 && firstLineWithComma > 0) {
      throw builder.error(
          line,
          "numbers have a point (line "
              + firstLineWithPoint
              + ") and a comma (line "
              + firstLineWithComma
              + "); save them with one decimal mark and no thousands separator");
    }
  }

  private RuntimeException ragged(int line, int width) {
    return builder.error(
        line + 1,
        "expected "
            + width
            + " columns but found "
            + layout.cells(line).size()
            + " in "
            + Decimals.quote(lines.get(line))
            + (line == rows[rows.length - 1] ? "; is the file truncated?" : ""));
  }
}

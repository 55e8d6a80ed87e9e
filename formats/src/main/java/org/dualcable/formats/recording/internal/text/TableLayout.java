package org.dualcable.formats.recording.internal.text;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.dualcable.formats.internal.Decimals;
import org.dualcable.formats.recording.internal.RecordingBuilder;

/** Where a table's rows are among the lines of a text file, and how they divide into cells. */
final class TableLayout {
  // A spreadsheet's error, such as #DIV/0!, is no comment.
  static final Pattern COMMENT_MARK =
      Pattern.compile("^\\s*+(?!#(?:N/A|DIV/0!|[A-Z]+[!?]))(?:[#%]++|//) *");
  private static final Pattern NO_CONTENT = Pattern.compile("[\\h,;|\"]*");
  private static final Pattern WHOLE = Pattern.compile("\\d+");
  private static final int LINES_SAMPLED = 200;

  private final RecordingBuilder builder;
  private final List<String> lines;
  final Delimiter delimiter;

  /** The index of each row's line. */
  final int[] rows;

  /** Looks in the lines from the given index on, below any titles. */
  TableLayout(RecordingBuilder builder, List<String> lines, int from) {
    this.builder = builder;
    this.lines = lines;
    int[] content =
        IntStream.range(from, lines.size()).filter(i -> hasContent(lines.get(i))).toArray();
    delimiter = bestDelimiter(content);
    int first =
        Arrays.stream(content)
            .filter(i -> isData(cells(i)))
            .findFirst()
            .orElseThrow(() -> noTable(content));
    rows = Arrays.stream(content).filter(i -> i >= first).toArray();
  }

  /** Whether the first rows have rising whole numbers, and then what could be times. */
  boolean mayHaveRowNames() {
    double name = -1;
    double time = Double.NEGATIVE_INFINITY;
    double firstTime = Double.NaN;
    for (int row = 0; row < Math.min(rows.length, LINES_SAMPLED); row++) {
      List<String> cells = cells(rows[row]);
      if (cells.size() < 3
          || !WHOLE.matcher(cells.get(0)).matches()
          || !(number(cells.get(0)) > name && number(cells.get(1)) >= time)) {
        return false;
      }
      name = number(cells.get(0));
      time = number(cells.get(1));
      firstTime = row == 0 ? time : firstTime;
    }
    return time > firstTime;
  }

  /** Whether a line is neither blank nor a comment. */
  static boolean hasContent(String text) {
    return !NO_CONTENT.matcher(text).matches() && !COMMENT_MARK.matcher(text).lookingAt();
  }

  private Delimiter bestDelimiter(int[] content) {
    int stride = Math.max(1, content.length / LINES_SAMPLED);
    Delimiter best = Delimiter.COMMA;
    long mostRows = 0;
    for (Delimiter candidate : Delimiter.values()) {
      long found =
          IntStream.iterate(0, i -> i < content.length, i -> i + stride)
              .filter(i -> isData(candidate.split(lines.get(content[i]))))
              .count();
      // Blanks also split any other table's rows, so they must do clearly better to be meant.
      if (found > (candidate == Delimiter.BLANKS ? 2 * mostRows : mostRows)) {
        best = candidate;
        mostRows = found;
      }
    }
    return best;
  }

  private boolean isData(List<String> cells) {
    if (builder.options.sampleRateHz > 0) {
      return !cells.isEmpty() && !Double.isNaN(number(cells.get(0)));
    }
    return cells.size() >= 2
        && !Double.isNaN(number(cells.get(0)))
        && cells.stream().skip(1).anyMatch(cell -> !Double.isNaN(number(cell)));
  }

  static double number(String cell) {
    return Decimals.parse(cell.replace(',', '.'));
  }

  List<String> cells(int line) {
    return delimiter.split(lines.get(line));
  }

  /** The number of cells, without the empty ones at the end. */
  static int filled(List<String> cells) {
    int count = cells.size();
    while (count > 0 && cells.get(count - 1).isEmpty()) {
      count--;
    }
    return count;
  }

  private RuntimeException noTable(int[] content) {
    String wanted =
        builder.options.sampleRateHz > 0
            ? "there are no rows of numbers"
            : "there are no rows of numbers with a time and at least one value";
    if (content.length == 0) {
      return builder.error(wanted);
    }
    int last = content[content.length - 1];
    return builder.error(
        last + 1,
        wanted
            + (Double.isNaN(number(lines.get(last).strip()))
                ? "; the last is "
                    + Decimals.quote(lines.get(last))
                    + ". Write plain numbers, as in -70.5, with their units in the header"
                : "; a table without times needs sample_rate"));
  }
}

package org.dualcable.formats.internal.results;

import com.fasterxml.jackson.core.io.schubfach.DoubleToDecimal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.List;

/** Writes a table, row by row. Numbers read back as the same doubles. */
public final class CsvWriter {
  private final Writer out;
  private final StringBuilder row = new StringBuilder();
  private boolean rowStarted;

  /** Starts a table with its header. */
  public CsvWriter(Writer out, List<String> header) {
    this.out = out;
    header.forEach(this::text);
    endRow();
  }

  /** Adds text. What a spreadsheet would run as a formula gets an apostrophe before it. */
  public CsvWriter text(String text) {
    String safe = !text.isEmpty() && "=+-@\t\r".indexOf(text.charAt(0)) >= 0 ? "'" + text : text;
    boolean quoted = safe.chars().anyMatch(c -> ",;\"\t\r\n".indexOf(c) >= 0);
    separate().append(quoted ? '"' + safe.replace("\"", "\"\"") + '"' : safe);
    return this;
  }

  /** Adds a number in its shortest exact form. */
  public CsvWriter number(double value) {
    if (value == (int) value) {
      separate().append((int) value);
      return this;
    }
    double size = Math.abs(value);
    // The JDK's own conversion is several times slower, and before 19 not always the shortest.
    String digits = DoubleToDecimal.toString(value);
    separate()
        .append(size < 1e-3 || size >= 1e7 ? digits.replace(".0E", "E").replace('E', 'e') : digits);
    return this;
  }

  /** Adds a time in ms, without the rounding error of a step times a count. */
  public CsvWriter time(double time) {
    double scale = time < 1e6 ? 1e9 : 1e5;
    double round = Math.rint(time * scale) / scale;
    return number(Math.abs(round - time) <= 2 * Math.ulp(time) ? round : time);
  }

  /** Ends the row. */
  public void endRow() {
    try {
      out.append(row.append('\n'));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    row.setLength(0);
    rowStarted = false;
  }

  private StringBuilder separate() {
    if (rowStarted) {
      row.append(',');
    }
    rowStarted = true;
    return row;
  }
}

package org.dualcable.benchmarks.internal;

import java.util.Locale;

/** Prints a Markdown table row by row, so that a long measurement shows its progress. */
public final class MarkdownTable {
  private MarkdownTable() {}

  /** Prints a heading, and the table's first lines; columns are parted by {@code " | "}. */
  public static void begin(String title, String columns) {
    int count = columns.split(" \\| ", -1).length;
    System.out.printf("%n### %s%n%n| %s |%n|%s%n", title, columns, "---|".repeat(count));
  }

  /** Prints one row. */
  @SuppressWarnings("AnnotateFormatMethod")
  public static void row(String format, Object... values) {
    System.out.println("| " + String.format(Locale.ROOT, format, values) + " |");
  }
}

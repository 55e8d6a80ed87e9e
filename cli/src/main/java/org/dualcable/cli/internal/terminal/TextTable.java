package org.dualcable.cli.internal.terminal;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dualcable.formats.internal.NumberText;

/** Rows of text, printed in aligned columns. */
public final class TextTable {
  private final List<List<String>> rows = new ArrayList<>();

  public TextTable row(Object... cells) {
    return row(Arrays.asList(cells));
  }

  public TextTable row(List<?> cells) {
    rows.add(
        cells.stream()
            .map(cell -> cell instanceof Double number ? NumberText.brief(number) : cell.toString())
            .toList());
    return this;
  }

  public void print(PrintWriter out) {
    int[] widths = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
    for (List<String> row : rows) {
      for (int i = 0; i < row.size(); i++) {
        widths[i] = Math.max(widths[i], row.get(i).length());
      }
    }
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < row.size(); i++) {
        line.append(row.get(i)).append(" ".repeat(widths[i] + 2 - row.get(i).length()));
      }
      out.println(line.toString().stripTrailing());
    }
  }
}

package org.dualcable.formats.recording.internal.text;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;

/** What separates a table's columns. Where two fit a table equally well, the earlier is meant. */
enum Delimiter {
  TAB("\t"),
  SEMICOLON(";"),
  BAR("|"),
  COMMA(","),
  BLANKS(" ");

  private static final Pattern WORD = Pattern.compile("\"[^\"]*\"|\\H+");
  private static final Pattern BRACKETED = Pattern.compile("[(\\[].*");

  private final String symbol;

  Delimiter(String symbol) {
    this.symbol = symbol;
  }

  /** The cells of a line, without quotes and surrounding blanks. */
  List<String> split(String line) {
    if (this == BLANKS) {
      return words(line);
    }
    List<String> cells =
        line.indexOf('"') < 0
            ? List.of(line.split(this == BAR ? "\\|" : symbol, -1))
            : quoted(line);
    return cells.stream().map(cell -> cell.replace('\u00A0', ' ').strip()).toList();
  }

  private List<String> quoted(String line) {
    CSVFormat format =
        CSVFormat.DEFAULT.builder().setDelimiter(symbol).setIgnoreSurroundingSpaces(true).get();
    try (CSVParser parser = CSVParser.parse(line, format)) {
      return parser.getRecords().get(0).toList();
    } catch (IOException | UncheckedIOException unbalanced) {
      // As one cell it can be a title, and is refused as a row of numbers.
      return List.of(line);
    }
  }

  /** Splits at blanks, but keeps a unit in brackets with the name before it. */
  private static List<String> words(String line) {
    List<String> words = new ArrayList<>();
    for (String word : WORD.matcher(line).results().map(MatchResult::group).toList()) {
      int last = words.size() - 1;
      if (last >= 0
          && BRACKETED.matcher(word).matches()
          && !BRACKETED.matcher(words.get(last)).matches()) {
        words.set(last, words.get(last) + " " + word);
      } else {
        words.add(word.replace("\"", ""));
      }
    }
    return words;
  }
}

package org.dualcable.formats.morphology;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.dualcable.formats.internal.InputFiles;

/** The bracket syntax of a Neurolucida text file. */
final class AscNode {
  enum Kind {
    LIST,
    SPINE,
    WORD,
    STRING,
    BAR
  }

  private static final String PUNCTUATION = "()<>|,;\"";

  final Kind kind;
  final String text;
  final int line;
  final List<AscNode> items = new ArrayList<>();

  private AscNode(Kind kind, String text, int line) {
    this.kind = kind;
    this.text = text;
    this.line = line;
  }

  /** The whole file, as one list. */
  static AscNode parse(MorphologyInput input) {
    String text = InputFiles.text(input.file()) + "\n";
    Deque<AscNode> enclosing = new ArrayDeque<>();
    AscNode open = new AscNode(Kind.LIST, "", 1);
    int line = 1;
    int next = 0;
    while (next < text.length()) {
      int start = next++;
      char c = text.charAt(start);
      switch (c) {
        case '\n' -> line++;
        case ';' -> next = text.indexOf('\n', start);
        case '|' -> open.items.add(new AscNode(Kind.BAR, "", line));
        case '(', '<' -> {
          AscNode list = new AscNode(c == '(' ? Kind.LIST : Kind.SPINE, "", line);
          open.items.add(list);
          enclosing.push(open);
          open = list;
        }
        case ')', '>' -> {
          if (enclosing.isEmpty() || open.kind != (c == ')' ? Kind.LIST : Kind.SPINE)) {
            throw input.error(line, "this '" + c + "' has no opening bracket");
          }
          open = enclosing.pop();
        }
        case '"' -> {
          next = text.indexOf('"', next) + 1;
          if (next == 0) {
            throw input.error(line, "a quotation mark is never closed");
          }
          String string = text.substring(start + 1, next - 1);
          open.items.add(new AscNode(Kind.STRING, string, line));
          line += (int) string.chars().filter(letter -> letter == '\n').count();
        }
        default -> {
          if (isWordLetter(c)) {
            while (isWordLetter(text.charAt(next))) {
              next++;
            }
            open.items.add(new AscNode(Kind.WORD, text.substring(start, next), line));
          }
        }
      }
    }
    if (!enclosing.isEmpty()) {
      throw input.error(
          open.line, "the bracket opened here is never closed; is the file cut short?");
    }
    return open;
  }

  private static boolean isWordLetter(char c) {
    return c > ' ' && !Character.isSpaceChar(c) && PUNCTUATION.indexOf(c) < 0;
  }

  boolean startsWith(Kind first) {
    return kind == Kind.LIST && !items.isEmpty() && items.get(0).kind == first;
  }

  /** The word or string that opens this list, or nothing. */
  String head() {
    return kind == Kind.LIST && !items.isEmpty() ? items.get(0).text : "";
  }

  boolean isPoint() {
    return startsWith(Kind.WORD) && "0123456789+-.\u2212".indexOf(head().charAt(0)) >= 0;
  }

  boolean hasProperty(String name) {
    return items.stream().anyMatch(i -> i.startsWith(Kind.WORD) && i.head().equalsIgnoreCase(name));
  }
}

package org.dualcable.cli.internal.info;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A mechanism's documentation, which is the Javadoc of its class, as plain lines. */
final class ClassComment {
  private ClassComment() {}

  /** That of a built-in class and of those that it extends, whose sources are in its jar. */
  static List<String> ofBuiltIn(Class<?> type) {
    List<String> lines = new ArrayList<>();
    for (Class<?> level = type; level != null; level = level.getSuperclass()) {
      try (InputStream source = level.getResourceAsStream(level.getSimpleName() + ".java")) {
        if (source != null && level.getPackage().equals(type.getPackage())) {
          lines.addAll(lines.isEmpty() ? List.of() : List.of(""));
          lines.addAll(in(new String(source.readAllBytes(), UTF_8), level));
        }
      } catch (IOException e) {
        throw new UncheckedIOException("the catalogue's documentation cannot be read", e);
      }
    }
    return lines;
  }

  /** That of a class in a source text; empty if it has none. */
  static List<String> in(String source, Class<?> type) {
    Matcher declaration =
        Pattern.compile("\\*/[\\w\\s@]*\\bclass\\s+" + Pattern.quote(type.getSimpleName()) + "\\b")
            .matcher(source);
    int start = declaration.find() ? source.lastIndexOf("/*", declaration.start() - 1) : -1;
    if (start < 0) {
      return List.of();
    }
    return source
        .substring(start + 2, declaration.start())
        .replaceAll("(?m)^[ \t]*\\* ?", "")
        .replaceAll("\\{@\\w+\\s+#?([^}]*)}", "$1")
        .replaceAll("(?m)^</?pre>\\R?|</?p(re)?>", "")
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&amp;", "&")
        .strip()
        .lines()
        .toList();
  }

  /** The first sentence. */
  static String summary(List<String> lines) {
    String text = String.join(" ", lines.stream().takeWhile(line -> !line.isBlank()).toList());
    return text.replaceFirst("(?<!et al)\\. .*", ".");
  }
}

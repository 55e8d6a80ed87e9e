package org.dualcable.formats.model.internal.sweeps;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.regex.Pattern;
import org.dualcable.formats.model.internal.toml.Value;

/** What a sweep or a curve may be called. Its name becomes part of a file's, on any system. */
final class SweepNames {
  private static final Pattern NAME = Pattern.compile("[^\\p{Cc}\\p{Cf}/\\\\:*?\"<>|]{1,64}");

  private SweepNames() {}

  static String checked(Value name) {
    String text = name.string();
    if (!NAME.matcher(text).matches() || !text.equals(text.strip())) {
      throw name.expected(
          "up to 64 characters, with no outer blanks and none of / \\ : * ? \" < > |");
    }
    try {
      Objects.requireNonNull(Path.of(text));
    } catch (InvalidPathException unmappable) {
      throw name.invalid(
          "this system's locale cannot put these letters in a file's name; use a UTF-8 one");
    }
    return text;
  }
}

package org.dualcable.formats.nmodl.internal.syntax;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.antlr.v4.runtime.Token;
import org.dualcable.formats.InputException;

/** The files of a folder, and the names of their mechanisms, which are known without parsing. */
public final class ModFolder {
  private static final Set<String> TITLES = Set.of("SUFFIX", "POINT_PROCESS", "ARTIFICIAL_CELL");

  private ModFolder() {}

  /** The {@code .mod} files directly in a folder, by name. */
  public static List<Path> filesIn(Path folder) {
    try (Stream<Path> entries = Files.list(folder)) {
      List<Path> files =
          entries
              .filter(Files::isRegularFile)
              .filter(file -> String.valueOf(file.getFileName()).matches("(?i)[^.].*\\.mod"))
              .sorted()
              .toList();
      if (files.isEmpty()) {
        throw new InputException(folder, "there is no .mod file in this folder");
      }
      return files;
    } catch (IOException e) {
      throw new InputException(folder, "this is not a folder that can be read");
    }
  }

  /** The name of a file's mechanism, even if the file is refused. */
  public static String mechanismName(Path file) {
    List<Token> tokens = Syntax.tokensIfReadable(file);
    for (int i = 1; i < tokens.size(); i++) {
      if (TITLES.contains(tokens.get(i - 1).getText())) {
        return tokens.get(i).getText();
      }
    }
    return stem(file);
  }

  static String stem(Path file) {
    return String.valueOf(file.getFileName()).replaceFirst("\\.[^.]*$", "");
  }
}

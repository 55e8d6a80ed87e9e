package org.dualcable.formats;

import java.nio.file.Path;

/** A file that cannot be used as it is. The message reads {@code file:line: cause}. */
public final class InputException extends RuntimeException {
  /** A fault at a line of a text file, counted from 1. */
  public InputException(Path file, int line, String cause) {
    super(file + ":" + line + ": " + cause);
  }

  /** A fault of the file as a whole. */
  public InputException(Path file, String cause) {
    super(file + ": " + cause);
  }
}

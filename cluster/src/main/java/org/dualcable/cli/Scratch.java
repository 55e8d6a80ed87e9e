package org.dualcable.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;

/** A folder that is removed after use. */
record Scratch(Path path) implements AutoCloseable {
  static Scratch create() throws IOException {
    return new Scratch(Files.createTempDirectory("dualcable"));
  }

  @Override
  public void close() {
    FileUtils.deleteQuietly(path.toFile());
  }
}

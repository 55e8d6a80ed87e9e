package org.dualcable.cluster;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;

/** A folder that is removed after use. */
record TempFolder(Path path) implements AutoCloseable {
  static TempFolder create() throws IOException {
    return new TempFolder(Files.createTempDirectory("dualcable"));
  }

  @Override
  public void close() {
    FileUtils.deleteQuietly(path.toFile());
  }
}

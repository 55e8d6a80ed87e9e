package org.dualcable.formats;

import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** Finds the reference results and real data, which are other people's and not in the project. */
public final class SharedData {
  private SharedData() {}

  /** The folder of a reference case: the project's own copy, or else that in the shared folder. */
  public static Path referenceCase(String name) {
    Path own =
        Path.of(System.getProperty("dualcable.root"), "formats/src/test/resources/reference");
    return Files.isDirectory(own.resolve(name)) ? own.resolve(name) : path("reference/" + name);
  }

  /** A path in the shared folder. Without that folder the test is skipped, or fails in CI. */
  public static Path path(String relative) {
    Path root = Path.of(System.getProperty("dualcable.shared")).normalize();
    String reason = "the reference data folder " + root + " is absent";
    if (Boolean.getBoolean("dualcable.shared.required")) {
      assertTrue(Files.isDirectory(root), reason);
    }
    assumeTrue(Files.isDirectory(root), reason);
    return root.resolve(relative);
  }
}

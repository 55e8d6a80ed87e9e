package org.dualcable.formats.internal.results;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PartFilesTest {
  @TempDir Path folder;

  /** A run that has begun a file, says so, and waits. */
  public static void main(String[] args) throws IOException {
    try (OutputFolder output = OutputFolder.open(Path.of(args[0]))) {
      output.write("traces.csv", "t\n");
      System.out.println("writing");
      System.in.read();
    }
  }

  @Test
  void aRunRemovesTheFilesOfAKilledOneAndNotThoseOfALiveOne() throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process other =
        new ProcessBuilder(
                java,
                "-cp",
                System.getProperty("java.class.path"),
                PartFilesTest.class.getName(),
                folder.toString())
            .start();
    try {
      assertThat(other.inputReader(UTF_8).readLine()).isEqualTo("writing");
      String[] before = folder.toFile().list();
      OutputFolder.open(folder).close();
      assertThat(folder.toFile().list()).hasSize(2).containsExactlyInAnyOrder(before);
    } finally {
      other.destroyForcibly().waitFor();
    }
    Files.writeString(folder.resolve(".state.bin.1a2b3c4d5e.part"), "of a release with no locks");
    Files.writeString(folder.resolve(".notes.part"), "someone else's");
    OutputFolder.open(folder).close();
    assertThat(folder.toFile().list()).containsExactly(".notes.part");
  }

  @Test
  void twoWritersInOneProcessLeaveEachOtherAlone() {
    try (OutputFolder first = OutputFolder.open(folder)) {
      first.write("a.csv", "t\n");
      OutputFolder.open(folder).close();
      first.commit();
      assertThat(folder.toFile().list()).containsExactly("a.csv");
    }
  }
}

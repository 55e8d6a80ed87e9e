package org.dualcable.formats;

import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Replays the inputs with which {@code .ci/fuzz} once broke a parser. */
class FuzzFindingsTest {
  @TempDir Path folder;

  static List<Path> findings() throws IOException {
    try (Stream<Path> files =
        Files.list(
            Path.of(System.getProperty("dualcable.root"), "formats/src/test/resources/fuzz"))) {
      return files.sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("findings")
  void eachGivesASoundResultOrAClearError(Path finding) throws IOException {
    byte[] bytes = Files.readAllBytes(finding);
    try (FileSystem empty = FuzzTarget.emptyFileSystem(folder)) {
      FuzzTarget target = new FuzzTarget(finding.toString().replaceAll(".*\\.", ""), folder, empty);
      assertThatCode(() -> target.read(bytes)).doesNotThrowAnyException();
    }
  }
}

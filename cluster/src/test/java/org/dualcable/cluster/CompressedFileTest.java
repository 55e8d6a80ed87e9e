package org.dualcable.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CompressedFileTest {
  @TempDir Path folder;

  @Test
  void aFileOfSeveralPiecesArrivesWhole() throws IOException {
    byte[] bytes = new byte[3_000_000];
    new Random(1).nextBytes(bytes);
    CompressedFile file = CompressedFile.of(Files.write(folder.resolve("sent"), bytes));
    file.saveAs(folder.resolve("received"));
    assertThat(file.pieces()).hasSize(3);
    assertThat(folder.resolve("received")).hasBinaryContent(bytes);
  }
}

package org.dualcable.cli.internal.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.dualcable.cli.internal.options.SharedOptions;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.InputFiles;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PackedCommandTest {
  @TempDir Path folder;
  private Path model;
  private Path archive;
  private PackedCommand packed;

  @BeforeEach
  void linkToAModelElsewhere() throws IOException {
    Path real = Files.createDirectories(folder.resolve("deep/real"));
    Files.writeString(real.resolveSibling("cell.swc"), "deep");
    model = Files.createSymbolicLink(folder.resolve("link"), real).resolve("model.toml");
    archive = folder.resolve("files.zip");
    packed = PackedCommand.of(List.of(), model, new SharedOptions());
  }

  @Test
  void aPathThroughALinkLeadsWhereItDid() throws IOException {
    packed.pack(List.of(model.resolveSibling("../cell.swc")), archive);
    Files.delete(folder.resolve("deep/cell.swc"));
    String text =
        packed.unpack(
            archive,
            folder,
            new SharedOptions(),
            path -> InputFiles.text(path.resolveSibling("../cell.swc")));
    assertThat(text).isEqualTo("deep");
  }

  @Test
  void twoFilesThatWouldShareAnEntryAreRefused() throws IOException {
    Path other = Files.writeString(folder.resolve("cell.swc"), "shallow");
    assertThatThrownBy(
            () -> packed.pack(List.of(other, model.resolveSibling("../cell.swc")), archive))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("give the real path");
  }
}

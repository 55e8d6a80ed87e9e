package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.InputFiles;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShipmentTest {
  @TempDir Path folder;
  private Path model;
  private Path archive;
  private Shipment shipment;

  @BeforeEach
  void linkToAModelElsewhere() throws IOException {
    Path real = Files.createDirectories(folder.resolve("deep/real"));
    Files.writeString(real.resolveSibling("cell.swc"), "deep");
    model = Files.createSymbolicLink(folder.resolve("link"), real).resolve("model.toml");
    archive = folder.resolve("files.zip");
    shipment = Shipment.of(List.of(), model, new SharedOptions());
  }

  @Test
  void aPathThroughALinkLeadsWhereItDid() throws IOException {
    shipment.pack(List.of(model.resolveSibling("../cell.swc")), archive);
    Files.delete(folder.resolve("deep/cell.swc"));
    String text =
        shipment.unpack(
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
            () -> shipment.pack(List.of(other, model.resolveSibling("../cell.swc")), archive))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("give the real path");
  }

  @Test
  void aParcelOfSeveralPiecesArrivesWhole() throws IOException {
    byte[] bytes = new byte[3_000_000];
    new Random(1).nextBytes(bytes);
    Parcel parcel = Parcel.of(Files.write(folder.resolve("sent"), bytes));
    parcel.saveAs(folder.resolve("received"));
    assertThat(parcel.pieces()).hasSize(3);
    assertThat(folder.resolve("received")).hasBinaryContent(bytes);
  }
}

package org.dualcable.cluster;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.DeflaterInputStream;
import java.util.zip.InflaterInputStream;

/**
 * A file on its way to or from one task.
 *
 * @param pieces its compressed bytes, which may be more than one array holds
 */
record CompressedFile(String name, List<byte[]> pieces) implements Serializable {
  private static final int PIECE_BYTES = 1 << 20;

  static CompressedFile of(Path file) throws IOException {
    List<byte[]> pieces = new ArrayList<>();
    Deflater deflater = new Deflater(Deflater.BEST_SPEED);
    try (InputStream in = new DeflaterInputStream(Files.newInputStream(file), deflater, 1 << 16)) {
      byte[] piece = in.readNBytes(PIECE_BYTES);
      while (piece.length > 0) {
        pieces.add(piece);
        piece = in.readNBytes(PIECE_BYTES);
      }
    } finally {
      deflater.end();
    }
    return new CompressedFile(String.valueOf(file.getFileName()), pieces);
  }

  static List<CompressedFile> allOf(List<Path> files) throws IOException {
    List<CompressedFile> compressed = new ArrayList<>();
    for (Path file : files) {
      compressed.add(of(file));
    }
    return compressed;
  }

  static List<CompressedFile> allIn(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return allOf(files.sorted().toList());
    }
  }

  InputStream open() {
    return new InflaterInputStream(
        new SequenceInputStream(
            Collections.enumeration(pieces.stream().map(ByteArrayInputStream::new).toList())));
  }

  /** Writes it as a new file. */
  void saveAs(Path file) throws IOException {
    try (InputStream in = open()) {
      Files.copy(in, file);
    }
  }
}

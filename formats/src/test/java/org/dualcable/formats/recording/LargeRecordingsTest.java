package org.dualcable.formats.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files of 200 MB, with 100 sweeps or more. Sweep k is at -70 - k / 2 mV. */
@Tag("slow")
class LargeRecordingsTest {
  @TempDir Path folder;

  @Test
  void axonBinary() throws IOException, InterruptedException {
    int sweeps = 500;
    int samples = 100_000;
    Path file = folder.resolve("cell.abf");
    try (OutputStream out = Files.newOutputStream(file)) {
      out.write(
          AbfTest.version2().putInt(12, sweeps).putInt(244, 2 * sweeps * samples).array(), 0, 3072);
      byte[] sweep = new byte[4 * samples];
      for (int k = 0; k < sweeps; k++) {
        ByteBuffer both = ByteBuffer.wrap(sweep).order(ByteOrder.LITTLE_ENDIAN);
        while (both.hasRemaining()) {
          both.putShort((short) 0).putShort((short) (-140 - k));
        }
        out.write(sweep);
      }
    }
    assertThat(Files.size(file)).isGreaterThanOrEqualTo(200_000_000);
    assertThat(SmallHeap.fitTwoSweeps(file)).contains("means [-71.5, -115.0]");
    Recording recording = RecordingFiles.open(file, RecordingOptions.defaults(), warning -> {});
    assertThat(recording.sweeps().get(90).values()).hasSize(samples).containsOnly(-115);
    Files.write(file, new byte[100]);
    assertThatThrownBy(() -> recording.sweeps().get(recording.sweeps().size() - 1).values())
        .hasMessageContaining("changed while it was being read");
  }

  @Test
  void text() throws IOException, InterruptedException {
    Path file = folder.resolve("cell.csv");
    String values =
        IntStream.range(0, 200)
            .mapToObj(k -> String.format(Locale.ROOT, ",%.10f", -70 - k / 2.0))
            .collect(Collectors.joining());
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write(
          IntStream.range(0, 200)
              .mapToObj(k -> ",v" + k)
              .collect(Collectors.joining("", "\uFEFFt", "\r\n")));
      for (int i = 0; i < 65_000; i++) {
        out.write(i / 10.0 + values + "\r\n");
      }
    }
    assertThat(Files.size(file)).isGreaterThanOrEqualTo(200_000_000);
    assertThat(SmallHeap.fitTwoSweeps(file)).contains("means [-71.5, -115.0]");
  }
}

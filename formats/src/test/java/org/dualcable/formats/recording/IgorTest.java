package org.dualcable.formats.recording;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class IgorTest {
  @TempDir Path folder;

  private static byte[] matrix(ByteOrder order) {
    ByteBuffer file = ByteBuffer.allocate(384 + 32).order(order);
    file.putShort(0, (short) 5).putInt(76, 4).putShort(80, (short) 4).putInt(132, 2).putInt(136, 2);
    file.putDouble(148, 0.001).put(212, (byte) 'V').put(216, (byte) 's').position(384);
    return file.putDouble(-0.07).putDouble(-0.06).putDouble(-0.05).putDouble(-0.04).array();
  }

  @Test
  void columnsAreSweepsInEitherByteOrder() throws IOException {
    for (ByteOrder order : new ByteOrder[] {ByteOrder.BIG_ENDIAN, ByteOrder.LITTLE_ENDIAN}) {
      Path file = Files.write(folder.resolve("wave.ibw"), matrix(order));
      Sweep sweep = RecordingFiles.read(file, RecordingOptions.defaults()).sweep("1");
      assertThat(sweep.times()).containsExactly(0, 1);
      assertThat(sweep.values()).containsExactly(-50, -40);
    }
  }

  @Test
  void damagedFilesGiveSweepsOrAClearError() throws IOException {
    DamagedRecordings.check(folder.resolve("wave.ibw"), matrix(ByteOrder.LITTLE_ENDIAN));
  }
}

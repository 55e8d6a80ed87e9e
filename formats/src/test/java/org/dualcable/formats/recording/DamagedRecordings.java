package org.dualcable.formats.recording;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import org.dualcable.formats.Mutations;

/** What must hold of any recording that is read, however its file was damaged. */
final class DamagedRecordings {
  private DamagedRecordings() {}

  static void check(Path file, byte[] valid) throws IOException {
    Mutations.check(file, valid, 1000, DamagedRecordings::assertSound);
  }

  private static void assertSound(Path file) {
    for (Sweep sweep : RecordingFiles.read(file, RecordingOptions.defaults()).sweeps()) {
      assertThat(sweep.times()).hasSameSizeAs(sweep.values()).isSorted();
      assertThat(Arrays.stream(sweep.values()).allMatch(Double::isFinite)).isTrue();
      sweep.stimulus().ifPresent(stimulus -> assertThat(stimulus.times()).isSorted());
      sweep.stimulus().ifPresent(stimulus -> assertThat(stimulus.at(1)).isFinite());
    }
  }
}

package org.dualcable.formats.recording;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.dualcable.formats.Mutations;

/** What must hold of any recording that is read, however its file was damaged. */
public final class DamagedRecordings {
  private DamagedRecordings() {}

  static void check(Path file, byte[] valid) throws IOException {
    Mutations.check(file, valid, 1000, each -> assertSound(each, RecordingOptions.defaults()));
  }

  public static void assertSound(Path file, RecordingOptions options) {
    for (Sweep sweep : RecordingFiles.read(file, options).sweeps()) {
      double[] times = sweep.times();
      assertThat(times.length).isEqualTo(sweep.values().length).isGreaterThan(1);
      assertThat(IntStream.range(1, times.length).allMatch(i -> times[i] > times[i - 1])).isTrue();
      assertThat(Arrays.stream(sweep.values()).allMatch(Double::isFinite)).isTrue();
      sweep.stimulus().ifPresent(stimulus -> assertThat(stimulus.times()).isSorted());
      sweep.stimulus().ifPresent(stimulus -> assertThat(stimulus.at(1)).isFinite());
    }
  }
}

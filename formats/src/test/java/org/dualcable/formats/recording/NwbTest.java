package org.dualcable.formats.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.WritableDataset;
import io.jhdf.api.WritableGroup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.dualcable.formats.InputException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NwbTest {
  @TempDir Path folder;
  private Path file;

  private static WritableGroup series(
      WritableGroup parent, String name, int sweep, String unit, float conversion, int... samples) {
    WritableGroup group = parent.putGroup(name);
    group.putAttribute("sweep_number", sweep);
    WritableDataset data = group.putDataset("data", samples);
    data.putAttribute("unit", unit);
    data.putAttribute("conversion", conversion);
    group.putDataset("starting_time", new double[] {7}).putAttribute("rate", 2000.0);
    return group;
  }

  @BeforeEach
  void writeTwoSweeps() {
    file = folder.resolve("cell.nwb");
    try (WritableHdfFile hdf = HdfFile.write(file)) {
      WritableGroup responses = hdf.putGroup("acquisition");
      WritableGroup stimuli = hdf.putGroup("stimulus").putGroup("presentation");
      series(responses, "v10", 1, "volts", 0.001f, -70, -70, -50, -50, -70, -70)
          .putDataset("bias_current", new double[] {-2e-11});
      series(responses, "v9", 0, "volts", 0.001f, -70, -70, -60, -60, -70, -70);
      series(stimuli, "a", 1, "amperes", 1e-12f, 0, 0, 200, 200, 0, 0);
      series(stimuli, "b", 0, "amperes", 1e-12f, 0, 0, 100, 100, 0, 0);
    }
  }

  @Test
  void convertsSortsByNumberAndPairsStimuli() {
    Recording recording = RecordingFiles.read(file, RecordingOptions.defaults());
    assertThat(recording.sweeps()).extracting(Sweep::name).containsExactly("v9", "v10");
    assertThat(recording.sweep("v9").values()).containsExactly(-70, -70, -60, -60, -70, -70);
    Stimulus step = recording.sweep("v10").stimulus().orElseThrow();
    assertThat(step.times()).containsExactly(0, 1, 1, 2, 2, 2.5);
    assertThat(step.values())
        .containsExactly(new double[] {-0.02, -0.02, 0.18, 0.18, -0.02, -0.02}, within(1e-12));
  }

  @Test
  void faultsAreNamed() throws IOException {
    byte[] valid = Files.readAllBytes(file);
    Path cut = Files.write(folder.resolve("cut.nwb"), Arrays.copyOf(valid, valid.length / 2));
    assertThatThrownBy(() -> RecordingFiles.read(cut, RecordingOptions.defaults()))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("truncated");
    Path text = Files.writeString(folder.resolve("text.nwb"), "t,v\n0,-65\n");
    assertThatThrownBy(() -> RecordingFiles.read(text, RecordingOptions.defaults()))
        .hasMessageContaining("not an NWB file");
  }

  @Test
  void damagedFilesGiveSweepsOrAClearError() throws IOException {
    DamagedRecordings.check(folder.resolve("damaged.nwb"), Files.readAllBytes(file));
  }
}

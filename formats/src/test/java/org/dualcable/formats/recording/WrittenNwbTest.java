package org.dualcable.formats.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.util.MathArrays;
import org.dualcable.formats.SharedData;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Reads the files that pynwb and NeuroConv write. write_nwb.py says what they hold. */
@Tag("peer")
class WrittenNwbTest {
  @TempDir static Path folder;

  @BeforeAll
  static void write() throws IOException, InterruptedException, URISyntaxException {
    String python = System.getenv("DUALCABLE_PYTHON");
    assumeTrue(python != null, "DUALCABLE_PYTHON does not name an interpreter with pynwb");
    Path script = Path.of(WrittenNwbTest.class.getResource("write_nwb.py").toURI());
    SmallHeap.run(List.of(python, script, folder, SharedData.path("data/recordings")));
  }

  private static Recording read(String name) {
    return RecordingFiles.read(folder.resolve(name + ".nwb"), RecordingOptions.defaults());
  }

  @ParameterizedTest
  @CsvSource({
    "libver-v108,",
    "libver-v112,",
    "libver-latest,",
    "chunked-big-endian-timestamps,",
    "unsigned-with-offset,",
    "in-a-processing-module,",
    "one-long-stimulus,",
    "template-column, stimulus_template",
    "bias-and-a-row-with-no-response, bias_current is added",
    "padded, are zeros"
  })
  void eachLayoutGivesTheSameSweeps(String name, String warning) {
    Recording recording = read(name);
    if (warning == null) {
      assertThat(recording.warnings()).isEmpty();
    } else {
      assertThat(recording.warnings()).anyMatch(each -> each.contains(warning));
    }
    assertThat(recording.sweeps()).hasSize(3);
    for (int k = 0; k < 3; k++) {
      Sweep sweep = recording.sweeps().get(k);
      Stimulus stimulus = sweep.stimulus().orElseThrow();
      double[] times = sweep.times();
      double[] values = sweep.values();
      assertThat(times).hasSize(1000);
      for (int i = 0; i < 999; i++) {
        double current = i >= 200 && i < 700 ? 0.05 * (k + 1) : 0;
        assertThat(times[i]).isCloseTo(i / 10.0, within(1e-8));
        assertThat(values[i]).isCloseTo(-70 + 100 * current, within(1e-6));
        assertThat(stimulus.at(times[i] + 0.05)).isCloseTo(current, within(1e-9));
      }
    }
  }

  @Test
  void aCellDoesNotGetItsNeighboursStimulus() {
    Recording pair = read("pair");
    assertThat(pair.sweep("a").stimulus()).isPresent();
    assertThat(pair.sweep("b").stimulus()).isEmpty();
    assertThat(pair.sweep("c").stimulus()).isEmpty();
  }

  @Test
  void whatJhdfCannotReadIsNotCalledDamage() {
    assertThatThrownBy(() -> read("latest-compressed"))
        .hasMessageContainingAll("layout message version", "default libver")
        .hasMessageNotContaining("damaged");
  }

  @ParameterizedTest
  @CsvSource({"File_axon_5, ''", "File_axon_5, .series", "171116sh_0018, ''"})
  void aConvertedFileReadsAsItsOriginal(String stem, String variant) {
    List<Sweep> original =
        RecordingFiles.read(
                SharedData.path("data/recordings/" + stem + ".abf"), RecordingOptions.defaults())
            .sweeps();
    Recording converted = read(stem + variant);
    assertThat(converted.warnings()).isEmpty();
    assertThat(converted.sweeps()).hasSameSizeAs(original);
    for (int k = 0; k < original.size(); k++) {
      Sweep expected = original.get(k);
      Sweep actual = converted.sweeps().get(k);
      assertThat(MathArrays.distanceInf(actual.times(), expected.times())).isLessThan(1e-6);
      assertThat(MathArrays.distanceInf(actual.values(), expected.values())).isLessThan(1e-4);
      assertThat(MathArrays.distanceInf(played(actual), played(expected))).isLessThan(1e-6);
    }
  }

  private static double[] played(Sweep sweep) {
    return Arrays.stream(sweep.times())
        .map(t -> t + 0.01)
        .map(sweep.stimulus().orElseThrow()::at)
        .toArray();
  }

  @Test
  void twoSweepsOf200MegabytesFitInASmallHeap() throws IOException, InterruptedException {
    assertThat(Files.size(folder.resolve("large.nwb"))).isGreaterThan(200_000_000);
    assertThat(SmallHeap.fitTwoSweeps(folder.resolve("large.nwb")))
        .contains("means [-67.5, -67.5]");
  }
}

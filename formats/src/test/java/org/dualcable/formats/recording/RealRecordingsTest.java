package org.dualcable.formats.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.jhdf.HdfFile;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.assertj.core.util.DoubleComparator;
import org.dualcable.formats.SharedData;
import org.dualcable.formats.internal.CurrentSteps;
import org.dualcable.tuning.fit.Target;
import org.junit.jupiter.api.Test;

class RealRecordingsTest {
  private final Map<String, Recording> recordings = new HashMap<>();

  private Recording read(String name) {
    Path file = SharedData.path("data/recordings/" + name);
    return recordings.computeIfAbsent(
        name, n -> RecordingFiles.read(file, RecordingOptions.defaults()));
  }

  private static double number(CSVRecord row, String column) {
    return Double.parseDouble(row.get(column));
  }

  @Test
  void everySweepMatchesItsIndependentReading() throws IOException {
    String table = Files.readString(SharedData.path("data/recordings/expected.csv"));
    List<CSVRecord> rows =
        CSVParser.parse(table, CSVFormat.DEFAULT.builder().setHeader().get()).getRecords();
    assertThat(rows).isNotEmpty();
    for (CSVRecord row : rows) {
      String file = row.get("file");
      String label = file + " sweep " + row.get("sweep");
      assertThat(read(file).sweeps()).as(label).hasSize((int) number(row, "sweeps"));
      Sweep sweep = read(file).sweeps().get((int) number(row, "sweep"));
      assertThat(sweep.isVoltageClamp())
          .as(label)
          .isEqualTo(row.get("reported_units").equals("pA"));
      double scale = sweep.isVoltageClamp() ? 1000 : 1;
      assertThat(sweep.samples()).as(label).isEqualTo((int) number(row, "samples"));
      assertThat(sweep.sampleRateHz()).as(label).isEqualTo(number(row, "sample_rate_hz"));
      assertThat(scale * sweep.mean()).as(label).isCloseTo(number(row, "mean_v"), within(1e-4));
      for (int i = 0; i < 3; i++) {
        assertThat(scale * sweep.values()[i])
            .as(label)
            .isCloseTo(number(row, "v" + i), within(1e-4));
      }
      if (row.get("stim_source").startsWith("not stored")) {
        assertThat(sweep.stimulus()).as(label).isEmpty();
      } else if (file.endsWith(".ibw")) {
        // A wave holds one channel; the table made from each pair of waves holds both.
        String derived = file.replaceAll("X_(\\w+)_ch1.*", "derived_$1.csv");
        assertPulses(read(derived).sweep(file.replaceAll(".*_(\\d+).ibw", "v$1")), row, label);
      } else {
        assertPulses(sweep, row, label);
      }
    }
  }

  @Test
  void aDigitisedCommandIsPlayedAsItIsStoredAndStillShowsItsSteps() {
    Path file = SharedData.path("data/recordings/LantyerEtAl2018_180817_ME_9_CC.nwb");
    Recording steps = RecordingFiles.read(file, RecordingOptions.defaults().withStimulusAs("step"));
    try (HdfFile stored = new HdfFile(file)) {
      for (Sweep sweep : read(file.getFileName().toString()).sweeps()) {
        String series = "CurrentClampStimulusSeries" + sweep.name().replaceAll(".*_", "_");
        Object amperes =
            stored.getDatasetByPath("stimulus/presentation/" + series + "/data").getData();
        Stimulus played = sweep.stimulus().orElseThrow();
        double[] times = sweep.times();
        for (int i = 0; i + 1 < times.length; i++) {
          assertThat(played.at(times[i]))
              .isCloseTo(1e9 * Array.getDouble(amperes, i), within(1e-9));
        }
        Stimulus ideal = played.idealised();
        List<Target.Step> pulses = CurrentSteps.of(ideal.times(), ideal.values());
        assertThat(pulses.stream().flatMap(p -> Stream.of(p.start(), p.duration())).toList())
            .usingElementComparator(new DoubleComparator(0.3))
            .containsExactly(100.0, 500.0, 1100.0, 10.0);
        assertThat(pulses.get(0).amplitude()).isCloseTo(played.at(300), within(2e-3));
        assertThat(steps.sweep(sweep.name()).stimulus().orElseThrow().values())
            .containsExactly(ideal.values());
      }
    }
  }

  @Test
  void anIgorVoltageTakesItsStimulusFromTheCurrentsWave() {
    Path folder = SharedData.path("data/recordings/C060114A7");
    RecordingOptions options =
        RecordingOptions.defaults().withStimulusFile(folder.resolve("X_IDrest_ch0_358.ibw"));
    Stimulus step =
        RecordingFiles.read(folder.resolve("X_IDrest_ch1_358.ibw"), options)
            .sweep("0")
            .stimulus()
            .orElseThrow();
    Stimulus derived = read("C060114A7/derived_IDrest.csv").sweep("v358").stimulus().orElseThrow();
    assertThat(step.times()).containsExactly(derived.times(), within(1e-6));
    assertThat(step.values()).containsExactly(derived.values(), within(1e-4));
    assertThatThrownBy(() -> RecordingFiles.read(folder.resolve("X_IDrest_ch0_353.ibw"), options))
        .hasMessageContaining("both hold currents");
  }

  private static void assertPulses(Sweep sweep, CSVRecord row, String label) {
    Stimulus stimulus = sweep.stimulus().orElseThrow();
    double[] times = stimulus.times();
    double[] levels = stimulus.values();
    // Measured levels are medians of a noisy current, and measured times are good to 1 ms.
    double picoamperes = row.get("stim_source").contains("measured") ? 1.5 : 0.05;
    double milliseconds = row.get("stim_source").startsWith("measured") ? 1 : 1e-6;
    assertThat(1000 * levels[0])
        .as(label)
        .isCloseTo(number(row, "holding_pA"), within(picoamperes));
    List<Integer> pulses = new ArrayList<>();
    for (int i = 0; i + 1 < times.length; i++) {
      if (times[i + 1] > times[i] && levels[i] != levels[0]) {
        pulses.add(i);
      }
    }
    String[] amplitudes = row.get("stim_amp_pA").split(";", -1);
    assertThat(pulses).as(label).hasSize(amplitudes[0].isEmpty() ? 0 : amplitudes.length);
    for (int k = 0; k < pulses.size(); k++) {
      int i = pulses.get(k);
      assertThat(1000 * (levels[i] - levels[0]))
          .as(label)
          .isCloseTo(Double.parseDouble(amplitudes[k]), within(picoamperes));
      assertThat(times[i])
          .as(label)
          .isCloseTo(
              Double.parseDouble(row.get("stim_onset_ms").split(";", -1)[k]), within(milliseconds));
      assertThat(times[i + 1] - times[i])
          .as(label)
          .isCloseTo(
              Double.parseDouble(row.get("stim_dur_ms").split(";", -1)[k]), within(milliseconds));
    }
  }
}

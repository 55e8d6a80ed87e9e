package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.dualcable.cli.Invocation.dualcable;
import static org.dualcable.cli.Invocation.succeed;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.formats.model.ModelOptions;
import org.dualcable.formats.recording.Recording;
import org.dualcable.formats.recording.RecordingFiles;
import org.dualcable.formats.recording.RecordingOptions;
import org.dualcable.formats.recording.Stimulus;
import org.dualcable.formats.recording.Sweep;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Small synthetic files that are easy to misread. Those with a fit.toml hold the response of a
 * passive cell with g = 1e-4 S/cm2 and e = -70 mV.
 */
class RecordingFaultsTest {
  private static final Path FAULTS =
      Path.of(System.getProperty("dualcable.root"), "cli/src/test/resources/recording-faults");

  @TempDir Path folder;

  private static Path file(String fault, String name) {
    return FAULTS.resolve(fault).resolve(name);
  }

  private static Recording read(String fault, String name) {
    return RecordingFiles.read(file(fault, name), RecordingOptions.defaults());
  }

  /** Fits from another folder with more keys for the recording, and returns the warnings. */
  private String fitsThePassiveCell(String fault, String keys) throws IOException {
    Files.copy(file(fault, "cell.nwb"), folder.resolve("cell.nwb"));
    Path model = folder.resolve("fit.toml");
    Files.writeString(model, Files.readString(file(fault, "fit.toml")) + keys);
    Invocation fit = dualcable("fit", model, "--out", folder.resolve("out"), "--threads", 1);
    assertThat(fit.code()).as(fit.err()).isZero();
    Map<String, Double> fitted =
        ModelFile.read(folder.resolve("out/fitted.toml"), ModelOptions.defaults())
            .model()
            .parameters();
    assertThat(fitted.get("g")).isCloseTo(1e-4, withinPercentage(1));
    assertThat(fitted.get("e")).isCloseTo(-70, within(0.02));
    return fit.err();
  }

  @Test
  void theTableOfRecordingsCutsASeriesIntoSweeps() {
    Recording recording = read("nwb-sweeps-in-one-series", "cell.nwb");
    assertThat(recording.warnings()).isEmpty();
    assertThat(recording.sweeps())
        .extracting(Sweep::name)
        .containsExactly("response[0]", "response[1]", "response[2]");
    assertThat(recording.sweeps()).extracting(Sweep::samples).containsOnly(1000);
    for (Sweep sweep : recording.sweeps()) {
      // The cell has 100 MOhm, and is near its steady state at the step's end.
      Stimulus step = sweep.stimulus().orElseThrow();
      assertThat(sweep.values()[680]).isCloseTo(-70 + 100 * step.at(68), within(0.1));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"nwb-stimulus-range", "nwb-stimulus-template"})
  void eachSweepGetsItsOwnStimulus(String fault) throws IOException {
    assertThat(fitsThePassiveCell(fault, "")).doesNotContain("cell.nwb");
  }

  @Test
  void theZerosAfterAnAbortedSweepAreDropped() throws IOException {
    assertThat(fitsThePassiveCell("nwb-trailing-zeros", ""))
        .contains("the last 500 samples of sweep \"r1\" are zeros");
  }

  @Test
  void theSweepOfTheOtherClampIsNamedAndLeftOut() throws IOException {
    assertThat(fitsThePassiveCell("nwb-mixed-clamp", ""))
        .contains("voltage clamp", "r0", "'sweeps'");
  }

  @Test
  void aCommandKeepsItsNoise() {
    Stimulus command = read("nwb-noise-command", "cell.nwb").sweep("r0").stimulus().orElseThrow();
    SummaryStatistics played = new SummaryStatistics();
    IntStream.range(8000, 12_000).forEach(i -> played.addValue(command.at(i / 20.0)));
    assertThat(played.getMean()).isCloseTo(0.2, within(0.01));
    assertThat(played.getStandardDeviation()).isCloseTo(0.1, within(0.01));
  }

  @Test
  void aWrongUnitIsCalledImplausibleAndCanBeCorrected() throws IOException {
    Path file = file("nwb-wrong-unit", "cell.nwb");
    assertThat(dualcable("info", file).err())
        .contains("74967 mV is implausible", "set unit", "set stimulus_unit");
    assertThat(dualcable("info", file, "--json", "--unit", "mV").out()).contains("-72.47");
    assertThat(
            succeed(
                    "info",
                    file,
                    "--json",
                    "--unit",
                    "mV",
                    "--override-units",
                    "--stimulus-unit",
                    "pA")
                .out())
        .contains("-72.47", "-65.04");
    assertThat(fitsThePassiveCell("nwb-wrong-unit", "unit = 'mV'\nstimulus_unit = 'pA'\n"))
        .doesNotContain("implausible");
  }

  @Test
  void aLinkToAnotherFileIsPassedOver() {
    Recording recording = read("nwb-external-link", "cell.nwb");
    assertThat(recording.sweeps()).hasSize(1);
    assertThat(recording.warnings()).singleElement().asString().contains("/acquisition/video");
  }

  @Test
  void theNewestHdf5IsRead() {
    Recording recording = read("nwb-hdf5-1.14", "cell.nwb");
    assertThat(recording.warnings()).isEmpty();
    assertThat(recording.sweep("r0").mean()).isCloseTo(-72.476, within(1e-3));
    assertThat(recording.sweep("r1").mean()).isCloseTo(-65.049, within(1e-3));
  }

  @Test
  void aRepeatedTimeIsOneSample() {
    Sweep sweep = read("text-repeated-time", "trace.csv").sweep("v");
    assertThat(sweep.times()).containsExactly(0, 5, 6, 8);
    assertThat(sweep.values()).containsExactly(-70, -70, -68, -66);
  }

  @Test
  void theRowNamesOfRAreNoColumn() {
    List<Sweep> sweeps = read("text-r-row-names", "trace.txt").sweeps();
    assertThat(sweeps).hasSize(1);
    assertThat(sweeps.get(0).times()).containsExactly(0, 0.1, 0.2);
    assertThat(sweeps.get(0).values()).containsExactly(-70, -69, -68);
  }

  @Test
  void aUnitThatIsNoVoltageOrCurrentIsRefusedByName() {
    Invocation info = dualcable("info", file("text-unknown-unit", "trace.csv"));
    assertThat(info.code()).isEqualTo(Main.BAD_INPUT);
    assertThat(info.err()).contains("error:", "are in pA/pF");
  }
}

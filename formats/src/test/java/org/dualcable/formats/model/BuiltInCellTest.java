package org.dualcable.formats.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.dualcable.formats.recording.RecordingOptions;
import org.dualcable.tuning.fit.FitSweep;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BuiltInCellTest {
  @TempDir Path folder;

  /** A cell of 100 MΩ and 10 ms that rests at -70 mV, under two steps. The voltage is in V. */
  private Path passiveCell() throws IOException {
    StringBuilder table = new StringBuilder("Time (ms),weak,I1 (pA),strong,I2 (pA)\n");
    for (int time = 0; time < 200; time++) {
      table.append(time);
      double charged = 1 - Math.exp(-Math.max(0, time - 50) / 10.0);
      for (double step : new double[] {-50, -100}) {
        table.append("," + (-70 + 0.1 * step * charged) / 1000 + "," + (time >= 50 ? step : 0));
      }
      table.append('\n');
    }
    return Files.writeString(Files.createDirectory(folder.resolve("cell")).resolve("a.csv"), table);
  }

  @Test
  void itStartsFromTheRecordingAsTheOptionsReadIt() throws IOException {
    RecordingOptions options = RecordingOptions.defaults().withUnit("V").withJunctionPotential(14);
    ModelFile file = BuiltInCell.read(List.of(passiveCell()), options);

    assertThat(file.model().value("e_leak")).isEqualTo(-84);
    // 100 pF is 10,000 µm², of which the soma has two fifths.
    assertThat(Math.PI * Math.pow(file.model().value("soma_diameter"), 2))
        .isCloseTo(4000, withinPercentage(20));
    List<FitSweep> sweeps = FitFile.of(file).problem().sweeps();
    assertThat(sweeps).extracting(FitSweep::heldOut).containsExactly(false, true);
    assertThat(sweeps.get(0).targets().get(0).values()[0]).isCloseTo(-84, withinPercentage(1e-9));
  }

  @Test
  void theFilesThatAreLeftOutAreAmongItsWarnings() throws IOException {
    Path cell = passiveCell().resolveSibling("");
    Files.writeString(cell.resolve("notes.txt"), "a good seal");
    assertThat(
            BuiltInCell.read(List.of(cell), RecordingOptions.defaults().withUnit("V")).warnings())
        .anyMatch(warning -> warning.contains(".txt files are left out"));
  }

  @Test
  void everyOptionHasItsKey() {
    RecordingOptions all =
        RecordingOptions.defaults()
            .withChannel("Vm")
            .withTimeUnit("seconds")
            .withUnit("µV")
            .withJunctionPotential(14)
            .withOverridingUnits(true)
            .withGain(2)
            .withSampleRate(1e4)
            .withStimulusFile(Path.of("i.ibw"))
            .withStimulusUnit("pA")
            .withStimulusAs("step");
    assertThat(all.keys())
        .hasToString(
            "{channel=Vm, time_unit=s, unit=uV, junction_potential=14.0, override_units=true,"
                + " gain=2.0, sample_rate=10000.0, stimulus_file=i.ibw, stimulus_unit=pA,"
                + " stimulus_as=step}");
    assertThat(RecordingOptions.defaults().keys()).isEmpty();
    assertThatIllegalStateException().isThrownBy(all.asSignalIn("mV")::keys);
  }

  @Test
  void itNeedsARecording() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> BuiltInCell.read(List.of(), RecordingOptions.defaults()));
  }
}

package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.dualcable.formats.model.FitFile;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.formats.model.ModelOptions;
import org.dualcable.tuning.fit.FitSweep;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code fit} makes of several files, and of files that it cannot or should not fit. */
class RecordingSetTest {
  @TempDir Path folder;

  /** A passive cell's response to a step in pA, in one file, and that step in another. */
  private void writePair(Path into, int number, double step, double rest) throws IOException {
    StringBuilder voltage = new StringBuilder("Time (ms),V (mV)\n");
    StringBuilder current = new StringBuilder("Time (ms),I (pA)\n");
    for (int time = 0; time < 200; time++) {
      double charged = 1 - Math.exp(-Math.max(0, Math.min(time, 150) - 50) / 10.0);
      voltage.append(
          time
              + ","
              + (rest + 0.1 * step * charged * Math.exp(-Math.max(0, time - 150) / 10.0))
              + "\n");
      current.append(time + "," + (time >= 50 && time < 150 ? step : 0) + "\n");
    }
    Files.createDirectories(into);
    Files.writeString(into.resolve("cell_ch1_" + number + ".csv"), voltage);
    Files.writeString(into.resolve("cell_ch0_" + number + ".csv"), current);
  }

  @Test
  void aFolderOfPairsIsOneCellWhoseOddSweepsAreHeldOut() throws IOException {
    Path cell = folder.resolve("cell");
    for (int number = 8; number <= 10; number++) {
      writePair(cell, number, -10 * number, -70);
    }
    Files.writeString(cell.resolve("notes.txt"), "a good seal");
    List<String> warnings = new ArrayList<>();
    String text = PythonBridge.builtInCell(cell, List.of(), warnings);
    assertThat(text)
        .containsSubsequence(
            "\"cell/cell_ch1_8.csv\"",
            "stimulus_file = \"cell/cell_ch0_8.csv\"",
            "ch1_9",
            "ch0_9",
            "ch1_10",
            "ch0_10");
    assertThat(warnings).singleElement().asString().contains(".txt files are left out");
    assertThat(
            FitFile.of(ModelFile.parse(text, folder, ModelOptions.defaults())).problem().sweeps())
        .extracting(FitSweep::heldOut)
        .containsExactly(false, true, false);
  }

  @Test
  void aVoltageWithoutItsCurrentIsRefused() throws IOException {
    writePair(folder, 1, -50, -70);
    writePair(folder, 2, -60, -70);
    Invocation call =
        Invocation.dualcable(
            "fit",
            folder.resolve("cell_ch1_1.csv"),
            folder.resolve("cell_ch0_1.csv"),
            folder.resolve("cell_ch1_2.csv"),
            "--out",
            folder.resolve("out"));
    assertThat(call.code()).isEqualTo(2);
    assertThat(call.err()).contains("cell_ch1_2.csv: it stores no stimulus");
  }

  @ParameterizedTest
  @CsvSource({"-13, true", "-45, false"})
  void aRecordingThatRestsTooHighGetsAWarning(double rest, boolean warns) throws IOException {
    writePair(folder.resolve("cell"), 1, -50, rest);
    ModelFile file =
        ModelFile.parse(
            PythonBridge.builtInCell(folder.resolve("cell"), List.of(), new ArrayList<>()),
            folder,
            ModelOptions.defaults());
    FitFile.of(file);
    assertThat(file.warnings().stream().anyMatch(each -> each.contains("rest at -13 mV")))
        .isEqualTo(warns);
  }

  @ParameterizedTest
  @CsvSource({"cell.dat, HEKA", "ikr.mmt, Myokit", "ikr.cellml, CellML"})
  void aForeignFormatIsNamedWithWhatToExport(String name, String format) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve(name), name.endsWith(".dat") ? "DAT2\0\0\0\0v2x90" : "[[model]]");
    for (String command : List.of("info", "fit")) {
      Invocation call = Invocation.dualcable(command, file);
      assertThat(call.code()).isEqualTo(2);
      assertThat(call.err()).contains(format, "export");
    }
  }
}

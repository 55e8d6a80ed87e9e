package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.dualcable.formats.model.FitFile;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.tuning.fit.Comparison;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.FitSweep;
import org.dualcable.tuning.fit.Objective;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code fit RECORDING}, and the page that teaches it. */
class FitRecordingTest {
  private static final Path ROOT = Path.of(System.getProperty("dualcable.root"));

  @TempDir Path folder;
  private final StringWriter err = new StringWriter();

  private int execute(String... arguments) {
    return Main.execute(new PrintWriter(new StringWriter()), new PrintWriter(err), arguments);
  }

  /** A cell of 200 MΩ and 20 ms at -72 mV, under steps of -50, -100 and -150 pA. */
  private Path passiveRecording(String name) throws IOException {
    return passiveRecording(name, 0);
  }

  /** The same behind an electrode of some MΩ. */
  private Path passiveRecording(String name, double electrode) throws IOException {
    StringBuilder voltages = new StringBuilder("t (ms),a (mV),b (mV),c (mV)\n");
    StringBuilder currents = new StringBuilder("t (ms),a (pA),b (pA),c (pA)\n");
    for (int t = 0; t <= 300; t++) {
      double v = t < 50 ? 0 : -10 * (1 - Math.exp((50 - t) / 20.0)) - 0.05 * electrode;
      int i = t < 50 ? 0 : -50;
      voltages.append(t + "," + (v - 72) + "," + (2 * v - 72) + "," + (3 * v - 72) + "\n");
      currents.append(t + "," + i + "," + 2 * i + "," + 3 * i + "\n");
    }
    Files.writeString(folder.resolve("currents.csv"), currents);
    return Files.writeString(folder.resolve(name), voltages);
  }

  @Test
  void theCellStartsAtTheRecordingsSizeAndItsFileReplaysEverySweep() throws IOException {
    String recording = passiveRecording("cell's $1.csv").toString();
    Path out = folder.resolve("out");
    String stimulus = "--stimulus-file=" + folder.resolve("currents.csv");
    assertThat(
            execute(
                "fit",
                recording,
                stimulus,
                "--junction-potential=10",
                "--max-simulations=20",
                "--out=" + out))
        .as(err.toString())
        .isZero();
    FitProblem problem = FitFile.of(ModelFile.read(out.resolve("fitted.toml"))).problem();
    assertThat(problem.sweeps()).extracting(FitSweep::heldOut).containsExactly(false, true, false);
    Comparison heldOut = Objective.of(problem).compare(problem.start()).get(1);
    assertThat(heldOut.data()[0]).isEqualTo(-82);
    assertThat(heldOut.rmsError()).as("of a deflection of 20 mV").isLessThan(5);
  }

  @Test
  void anUnbalancedBridgeIsPutDownToTheElectrode() throws IOException {
    String recording = passiveRecording("cell.csv", 60).toString();
    Path out = folder.resolve("out");
    String stimulus = "--stimulus-file=" + folder.resolve("currents.csv");
    assertThat(execute("fit", recording, stimulus, "--max-simulations=60", "--out=" + out))
        .as(err.toString())
        .isZero();
    FitProblem problem = FitFile.of(ModelFile.read(out.resolve("fitted.toml"))).problem();
    assertThat(problem.model().value("r_electrode")).isBetween(45.0, 75.0);
    assertThat(Objective.of(problem).compare(problem.start()).get(1).rmsError()).isLessThan(1);
  }

  @Test
  void aRecordingWithoutAStimulusIsRefused() throws IOException {
    assertThat(execute("fit", passiveRecording("cell.csv").toString())).isEqualTo(Main.BAD_INPUT);
    assertThat(err.toString()).contains("cell.csv", "--stimulus-file");
  }

  @Tag("slow")
  @Test
  void theManualsCommandsFitARealCell() throws IOException {
    Path data = Path.of(System.getProperty("dualcable.shared", "../shared"), "data/recordings");
    assumeTrue(
        Files.isDirectory(data) || Boolean.getBoolean("dualcable.shared.required"),
        "the recordings are not here");
    List<String> commands =
        Files.readAllLines(ROOT.resolve("docs/fit-a-recording.md")).stream()
            .filter(line -> line.startsWith("./dualcable "))
            .toList();
    assertThat(commands).hasSizeGreaterThanOrEqualTo(3);
    for (String command : commands) {
      String[] arguments =
          Arrays.stream(command.split(" +"))
              .skip(1)
              .map(
                  word ->
                      word.endsWith(".abf")
                          ? data.resolve(word).toString()
                          : word.startsWith("out") ? folder.resolve(word).toString() : word)
              .toArray(String[]::new);
      assertThat(execute(arguments)).as("%s: %s", command, err).isZero();
    }
    assertThat(folder.resolve("out/replay/traces-sweep16.csv")).exists();
    FitProblem problem = FitFile.of(ModelFile.read(folder.resolve("out/fitted.toml"))).problem();
    for (Comparison each : Objective.of(problem).compare(problem.start())) {

      assertThat(each.scores())
          .filteredOn(score -> each.sweep().heldOut() && score.name().startsWith("spike"))
          .allSatisfy(
              score ->
                  assertThat(score.score())
                      .as("%s, %s", each.sweep().name(), score.name())
                      .isLessThanOrEqualTo(3));
    }
  }
}

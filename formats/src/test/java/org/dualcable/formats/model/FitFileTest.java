package org.dualcable.formats.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.dualcable.formats.InputException;
import org.dualcable.formats.Mutations;
import org.dualcable.tuning.fit.Comparison;
import org.dualcable.tuning.fit.Feature;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.FitSweep;
import org.dualcable.tuning.fit.Fitter;
import org.dualcable.tuning.fit.Objective;
import org.dualcable.tuning.fit.Optimiser;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FitFileTest {
  private static final String MODEL =
      """
      format = 1
      [parameters]
      g = { value = "0.2 mS/cm2", min = "0.01 mS/cm2" }
      e = -60
      [constants]
      amplitude = "0 pA"
      length = 20
      [[cell]]
      sections = [{ name = "soma", length = 30, diameter = 30 }]
      paint = [{ region = "all", mechanism = "pas", g = "g", e = "e" }]
      [probes]
      "v \\"soma\\"" = "soma(0.5).v"
      v = "soma(0.5).v"
      [run]
      duration = "length"
      dt = 0.1
      settle = 5
      """;
  private static final String SWEEP =
      """
      [[stimulus]]
      kind = "step"
      at = "soma(0.5)"
      start = 5
      duration = 10
      amplitude = "amplitude"
      [[sweep]]
      set = { length = 15 }
      targets = [{ probe = "v", file = "data.csv", column = "a", window = [[0, 4], [6, "0.02 s"]] }]
      [[sweep]]
      held_out = true
      targets = [{ probe = "v", file = "data.csv", column = 1, weight = 2, features = { rest = "500 uV" } }]
      [fit]
      optimiser = "cma-es"
      starts = 3
      """;
  private static final String RECORDING = "[[recording]]\nfile = 'data.csv'\nprobe = 'v'\n";

  @TempDir Path folder;

  @BeforeEach
  void writeData() throws IOException {
    StringBuilder table = new StringBuilder("t,a (mV),b (mV),i (pA)\n");
    for (int t = 0; t <= 20; t++) {
      table.append(
          "%d,%d,%d,%d\n".formatted(t, -65 + t % 3, -70 + t % 4, t >= 5 && t < 15 ? 30 : 10));
    }
    Files.writeString(folder.resolve("data.csv"), table);
  }

  private ModelFile parse(String rest) {
    return ModelFile.parse(MODEL + rest, folder, ModelOptions.defaults());
  }

  @Test
  void readsTargetsAndOptions() {
    FitFile fit = FitFile.of(parse(SWEEP));
    assertThat(fit.options().optimiser()).isEqualTo(Optimiser.CMA_ES);
    assertThat(fit.options().starts()).isEqualTo(3);
    assertThat(fit.problem().boundsOf("g").min()).isEqualTo(1e-5);
    List<Comparison> both = Objective.of(fit.problem()).compare(fit.problem().start());
    assertThat(both.get(0).times()).hasSize(15).endsWith(15).doesNotContain(5);
    assertThat(both.get(1).sweep().heldOut()).isTrue();
    assertThat(both.get(1).data()).startsWith(-70);
    assertThat(both.get(1).target().features()).containsEntry(Feature.REST, 0.5);
  }

  @Test
  void aRecordingBringsItsStimulusAndHoldsItWhileSettling() {
    ModelFile file = parse(RECORDING + "held_out = 'odd'\njunction_potential = 10");
    assertThat(file.sweeps()).extracting(ModelFile.Sweep::name).containsExactly("sweep0", "sweep1");
    FitProblem problem = FitFile.of(file).problem();
    assertThat(problem.sweeps()).extracting(FitSweep::heldOut).containsExactly(false, true);
    Comparison first = Objective.of(problem).compare(0.01, -60).get(0);
    double megohms = 100 / (0.01 * Math.PI * 30 * 30);
    assertThat(first.data()).startsWith(-75);
    assertThat(first.model()[0]).isCloseTo(-60 + 0.01 * megohms, within(1e-6));
    assertThat(first.model()[10]).isCloseTo(-60 + 0.03 * megohms, within(1e-6));
  }

  @Test
  void aKeyThatNoSweepUsesGetsAWarning() throws IOException {
    String keys = RECORDING + "at = 'soma(0.5)'\nresistance = 5\n";
    assertThat(parse(keys).warnings())
        .singleElement()
        .asString()
        .contains("resistance is not used");
    Files.writeString(folder.resolve("data.csv"), "t,v (mV)\n0,-65\n20,-64\n");
    assertThat(parse(keys).warnings()).anyMatch(warning -> warning.contains("at is not used"));
  }

  @ParameterizedTest
  @ValueSource(strings = {SWEEP, RECORDING})
  void theFittedFileGivesTheSameLossFromAnotherFolder(String rest) throws IOException {
    ModelOptions given =
        ModelOptions.defaults().withValue("amplitude", "0.02").withValue("run.dt", "0.05");
    FitFile fit = FitFile.of(ModelFile.parse(MODEL + rest, folder, given));
    Path out = Files.createDirectories(folder.resolve("out/deeper"));
    double g = Math.PI * 1e-4;
    Files.writeString(
        out.resolve("fitted.toml"), fit.withValues(Map.of("g", g, "e", -200 / 3.0), out));
    FitProblem again = FitFile.of(ModelFile.read(out.resolve("fitted.toml"))).problem();
    assertThat(again.start()).containsExactly(g, -200 / 3.0);
    assertThat(Objective.of(again).loss(again.start()))
        .isEqualTo(Objective.of(fit.problem()).loss(again.start()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r\n"})
  void theFittedFileKeepsTheUsersTextAndHasRelativePaths(String lineEnd) {
    String text =
        ("# My cell.\n" + MODEL + "\n# The data.\n" + SWEEP + RECORDING)
            .replace("e = -60", "e   = -60 # mV")
            .replace("\n", lineEnd);
    FitFile fit = FitFile.of(ModelFile.parse(text, folder, ModelOptions.defaults()));
    assertThat(fit.withValues(Map.of(), folder)).isEqualTo(text);
    assertThat(
            fit.withValues(Map.of("g", 3e-4, "e", -61.5), folder.resolve("out")).replace('\'', '"'))
        .isEqualTo(
            text.replace("0.2 mS", "0.30 mS")
                .replace("-60", "-61.5")
                .replace("data.csv", "../data.csv")
                .replace('\'', '"'));
  }

  @Test
  void theFittedFileRunsFromBehindALinkAndNamesTheRecordingThatWasGiven() throws IOException {
    Path other = Files.copy(folder.resolve("data.csv"), folder.resolve("other.csv"));
    Path deep = Files.createDirectories(folder.resolve("a/b/c"));
    Path out = Files.createSymbolicLink(folder.resolve("link"), deep);
    String single = RECORDING.replace("[[recording]]", "[recording]");
    ModelOptions given = ModelOptions.defaults().withRecording(other);
    String text =
        FitFile.of(ModelFile.parse(MODEL + single, folder, given)).withValues(Map.of(), out);
    assertThat(text).contains("../../../other.csv");
    assertThat(ModelFile.read(Files.writeString(out.resolve("fitted.toml"), text)).sweeps())
        .hasSize(2);
  }

  @Test
  void aRecordingUnderVoltageClampGivesBackTheCellAndItsElectrode() throws IOException {
    // One compartment of 0.01 nF behind 10 MΩ, stepped from -70 to -50 mV, solved by hand.
    double leak = 0.005;
    double series = 0.1;
    StringBuilder table = new StringBuilder("t (ms),i (nA),v (mV)\n");
    for (int sample = 0; sample <= 400; sample++) {
      double since = (sample - 100) * 0.01;
      double command = since < 0 ? -70 : -50;
      double before = (-70 * series - 65 * leak) / (series + leak);
      double after = (-50 * series - 65 * leak) / (series + leak);
      double v =
          since < 0 ? before : after + (before - after) * Math.exp(-since * (series + leak) / 0.01);
      table.append(sample / 100.0 + "," + series * (command - v) + "," + command + "\n");
    }
    Files.writeString(folder.resolve("clamp.csv"), table);
    String model =
        """
        format = 1
        [parameters]
        g = 2e-3
        e = -80
        cm = 2
        access = 4
        [[cell]]
        sections = [{ name = "soma", length = 31.830989, diameter = 10 }]
        cm = "cm"
        paint = [{ region = "all", mechanism = "pas", g = "g", e = "e" }]
        [probes]
        i = "soma(0.5).voltage_clamp.i"
        [run]
        duration = 4
        dt = 0.0005
        settle = 3
        [[recording]]
        file = "clamp.csv"
        probe = "i"
        channel = "i"
        resistance = "access"
        window = [[0, 0.95], [1.02, 4]]
        """;
    String ambiguous = model.replace("channel = \"i\"", "");
    assertThatThrownBy(() -> ModelFile.parse(ambiguous, folder, ModelOptions.defaults()))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("'channel'");
    FitFile fit = FitFile.of(ModelFile.parse(model, folder, ModelOptions.defaults()));
    Map<String, Double> values = Fitter.fit(fit.problem()).values();
    Map.of("g", 5e-4, "e", -65.0, "cm", 1.0, "access", 10.0)
        .forEach(
            (name, truth) ->
                assertThat(values.get(name)).as(name).isCloseTo(truth, withinPercentage(1)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "|nothing to fit to",
        "[[sweep]];targets = [{ probe = 'vv', file = 'data.csv' }]|probe",
        "[[sweep]];targets = [{ probe = 'v', file = 'data.csv' }]|choose one with 'column'",
        "[[sweep]];targets = [{ probe = 'v', file = 'none.csv' }]|there is no file",
        "[[sweep]];targets = [{ probe = 'v', file = 'data.csv', column = 'c' }]|no sweep or column",
        "[[sweep]];targets = [{ probe = 'v', file = 'data.csv', column = 0, window = [9, 3] }]|cannot go from",
        "[[sweep]];targets = [{ probe = 'v', file = 'data.csv', column = 0, window = [90, 99] }]|under two samples",
        "[[sweep]];targets = [{ probe = 'v', file = 'data.csv', column = 0, features = ['sag'] }]|needs a current step",
        "[[sweep]];targets = [{ probe = 'v', file = 'data.csv', column = 0, features = ['rte'] }]|rate",
        "[[recording]];file = 'data.csv';probe = 'v';sweeps = [7]|there are sweeps 0 to 1",
        "[[recording]];file = 'data.csv';probe = 'v';held_out = 'all'|not held out",
        "[fit];optimizer = 'adam'|optimiser"
      })
  void namesWhatIsWrong(String rest, String cause) {
    assertThatThrownBy(() -> FitFile.of(parse(rest == null ? "" : rest.replace(';', '\n'))))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void aDamagedFileGivesAProblemOrAClearError() throws IOException {
    Path path = folder.resolve("damaged.toml");
    Mutations.check(
        path,
        (MODEL + SWEEP + RECORDING).getBytes(StandardCharsets.UTF_8),
        600,
        file ->
            assertThat(FitFile.of(ModelFile.read(file)).withValues(Map.of(), folder))
                .contains("format = 1"));
  }
}

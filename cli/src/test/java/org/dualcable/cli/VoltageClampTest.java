package org.dualcable.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.dualcable.cli.Invocation.dualcable;
import static org.dualcable.cli.Invocation.succeed;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dualcable.formats.model.FitFile;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.tuning.fit.FitResult;
import org.dualcable.tuning.fit.Fitter;
import org.dualcable.tuning.fit.Uncertainty;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Channels under voltage clamp, from the command line. */
class VoltageClampTest {
  private static final Path ROOT = Path.of(System.getProperty("dualcable.root"));
  private static final Path FAULTS = ROOT.resolve("cli/src/test/resources/clamp-faults");
  private static final Path HERG = ROOT.resolve("formats/src/test/resources/reference/herg");
  private static final Path STORED = ROOT.resolve("cli/src/test/resources/format-2/patch.toml");

  @TempDir Path out;

  private static double[] column(Path table, int index) throws IOException {
    return Files.readAllLines(table).stream()
        .skip(1)
        .mapToDouble(line -> Double.parseDouble(line.split(",", -1)[index]))
        .toArray();
  }

  @Test
  void hergMatchesItsReferenceUnderTheSineWave() throws IOException {
    succeed(
        "run", HERG.resolve("model.toml"), "--mechanisms", HERG.resolve("Herg.java"), "--out", out);
    for (int i = 0; i < 11; i++) {
      double[] wanted = column(HERG.resolve("expected.csv"), i);
      double size = Arrays.stream(wanted).map(Math::abs).max().orElseThrow();
      assertThat(column(out.resolve("traces.csv"), i)).containsExactly(wanted, within(1e-3 * size));
    }
  }

  private Invocation runFault(String name) {
    return dualcable(
        "run",
        FAULTS.resolve(name),
        "--mechanisms",
        FAULTS.resolve("Gate.java"),
        "--backend=dual",
        "--out",
        out);
  }

  @Test
  void aClampsStepIsNoSpikeAndGatesThatStartElsewhereGetAWarning() {
    for (String name : List.of("step-as-spike.toml", "fixed-steps-spike-warning.toml")) {
      assertThat(runFault(name).err()).isEmpty();
      assertThat(out.resolve("spikes.csv")).content(UTF_8).hasLineCount(1);
    }
    assertThat(runFault("holding-not-v-init.toml").err())
        .contains("warning", "holds -80 mV", "start at -65 mV");
  }

  @Test
  void aLoopOutOfBalanceIsNamedHoweverItIsWritten() throws IOException {
    assertThat(dualcable("info", FAULTS.resolve("Loop.java")).err())
        .contains("c -> o -> i -> c is 1,000-fold out of detailed balance");
    String scheme =
        """
        NEURON { SUFFIX ring  NONSPECIFIC_CURRENT i }
        PARAMETER { back = 8 }
        STATE { a b c d }
        ASSIGNED { v i }
        INITIAL { SOLVE ring STEADYSTATE sparse }
        BREAKPOINT { SOLVE ring METHOD sparse  i = 1e-3 * c * v }
        KINETIC ring {
          ~ a <-> b (2 * exp(v / 50), 1)
          ~ b <-> c (4, 1)
          ~ c <-> d (1, exp(v / 50))
          ~ d <-> a (1, back)
          CONSERVE a + b + c + d = 1
        }
        """;
    Files.writeString(out.resolve("ring.mod"), scheme);
    succeed("info", out.resolve("ring.mod"));
    Path model =
        Files.writeString(
            out.resolve("m.toml"),
            """
            format = 2
            mod_files = ["ring.mod"]
            parameters = { back = 24 }
            [patch]
            command = [{ duration = 1, voltage = -80 }, { duration = 3, voltage = 0 }]
            channel = [{ mechanism = "ring", back = "back" }]
            """);
    Invocation checked = dualcable("check", model);
    assertThat(checked.out() + checked.err()).contains("a -> d -> c -> b -> a is 3.0-fold out");
    assertThat(checked.code()).as(checked.out()).isZero();
    assertThat(dualcable("export", model, "--to=neuron", "--out", out.resolve("x")).err())
        .contains("a patch");
  }

  @Test
  void theStoredPatchKeepsItsScoreAndItsReportShowsAllOfIt() throws IOException {
    Invocation fit =
        dualcable(
            "fit", STORED, "--out", out, "--max-simulations=2", "--optimiser=levenberg-marquardt");
    assertThat(fit.code()).as(fit.err()).isZero();
    assertThat(fit.out())
        .containsPattern("(?m)^gk .* \\S+ to \\S+")
        .containsPattern("(?m)^total .*derived");
    assertThat(out.resolve("report.html"))
        .content(UTF_8)
        .contains("Command", "Model - data", "Curves", "hh: time constants");
    succeed(
        "run",
        out.resolve("fitted.toml"),
        "--no-sensitivities",
        "--backend=dual",
        "--out",
        out.resolve("again"));
    assertThat(Fitter.score(FitFile.of(ModelFile.read(STORED)).problem(), 1).loss())
        .isCloseTo(3.735, within(0.002));
  }

  @Tag("slow")
  @Test
  void theTutorialsSodiumChannelIsRecoveredWithinItsIntervals() throws IOException {
    Path file = ROOT.resolve("examples/tutorial/sodium.toml");
    Matcher listing =
        Pattern.compile("(?s)```toml\n(format = .*?)```")
            .matcher(Files.readString(ROOT.resolve("docs/tutorial.md")));
    assertThat(listing.find()).isTrue();
    assertThat(file).content(UTF_8).isEqualTo(listing.group(1));
    FitResult fit = Fitter.fit(FitFile.of(ModelFile.read(file)).problem());
    assertRecovered(
        fit,
        Map.of(
            "gbar",
            0.04,
            "m_half",
            -38.0,
            "m_slope",
            7.0,
            "m_tau",
            0.12,
            "h_half",
            -62.0,
            "h_slope",
            -6.5,
            "h_recovery",
            8.0,
            "h_decay",
            0.9));
  }

  @Tag("slow")
  @Test
  void theExampleFindsAPipetteAndACellBesideTheirChannel() {
    ModelFile file = ModelFile.read(ROOT.resolve("examples/series-resistance.toml"));
    assertRecovered(
        Fitter.fit(FitFile.of(file).problem()),
        Map.of(
            "series",
            12.0,
            "capacitance",
            18.0,
            "leak",
            0.002,
            "gk",
            0.03,
            "half",
            -15.0,
            "tau",
            4.0));
  }

  private static void assertRecovered(FitResult fit, Map<String, Double> truth) {
    truth.forEach(
        (name, value) -> {
          Uncertainty.Interval interval = fit.uncertainty().interval(name);
          assertThat(value).as(name).isBetween(interval.low(), interval.high());
          assertThat(fit.uncertainty().isDetermined(name)).as(name).isTrue();
        });
  }
}

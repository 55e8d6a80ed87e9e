package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FitCommandTest {
  private static final String EXAMPLE =
      Path.of(System.getProperty("dualcable.root"), "examples", "fit.toml").toString();

  @TempDir Path folder;
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  private int execute(String command, String model, String into, String... options) {
    String[] first = {command, model, "--out", folder.resolve(into).toString()};
    String[] all = Stream.of(first, options).flatMap(Arrays::stream).toArray(String[]::new);
    return Main.execute(new PrintWriter(out), new PrintWriter(err), all);
  }

  /** The first number under a key in a folder's result. */
  private double number(String into, String key) throws IOException {
    String json = Files.readString(folder.resolve(into).resolve("result.json"));
    Matcher match =
        Pattern.compile("\"" + key + "\": (?:\\{\\s*\"value\": )?([-\\d.eE]+)").matcher(json);
    assertThat(match.find()).as(key).isTrue();
    return Double.parseDouble(match.group(1));
  }

  @Test
  void theExampleIsRecoveredAndItsFittedFileRunsAsItIs() throws IOException {
    assertThat(execute("fit", EXAMPLE, "fit")).as(err.toString()).isZero();
    assertThat(number("fit", "g_na")).isCloseTo(0.056, withinPercentage(3));
    assertThat(number("fit", "tau_m")).isCloseTo(600, withinPercentage(3));
    assertThat(number("fit", "rms_error")).isCloseTo(0.5, within(0.02));
    assertThat(number("fit", "held_out_rms_error")).isLessThan(1);
    assertThat(out.toString()).contains(folder.resolve("fit/report.html").toString());
    assertThat(folder.resolve("fit/report.html"))
        .content()
        .contains("Held-out sweeps", "Correlations");

    String fitted = folder.resolve("fit/fitted.toml").toString();
    assertThat(execute("fit", fitted, "again", "--max-simulations", "1")).isZero();
    assertThat(number("again", "loss")).isEqualTo(number("fit", "loss"));
    assertThat(execute("run", fitted, "run", "--no-sensitivities")).isZero();
  }

  private String passive(String probe, String stimulus, String more) throws IOException {
    String text =
        """
        format = 1
        [parameters]
        g = { value = 3e-4, min = 1e-5, max = 1e-2 }
        [[cell]]
        sections = [{ name = "soma", length = 20, diameter = 20 }]
        v_init = -70
        paint = [{ region = "all", mechanism = "pas", g = "g", e = -70 }]
        [probes]
        p = "soma(0.5).%s"
        [[stimulus]]
        at = "soma(0.5)"
        duration = 1e6
        %s
        [[sweep]]
        targets = [{ probe = "p", file = "data.csv"%s }]
        """;
    return Files.writeString(folder.resolve("model.toml"), text.formatted(probe, stimulus, more))
        .toString();
  }

  @Test
  void aClampCurrentOfTheOtherSignIsNamedAndCanBeTurned() throws IOException {
    // 1e-4 S/cm² on 1,257 µm² at 20 mV from rest, as NEURON reports it.
    Files.writeString(
        folder.resolve("data.csv"), "t (ms),i (nA)\n1,0.02513\n2,0.02513\n3,0.02513\n");
    String clamp = "kind = 'voltage_clamp'\nvoltage = -50";
    assertThat(execute("fit", passive("voltage_clamp.i", clamp, ", invert = true"), "fit"))
        .isZero();
    assertThat(number("fit", "g")).isCloseTo(1e-4, withinPercentage(1));
    assertThat(err.toString()).doesNotContain("reversed");
    execute("fit", passive("voltage_clamp.i", clamp, ""), "fit");
    assertThat(err.toString()).contains("looks reversed", "invert = true");
  }

  @Test
  void aTimeLimitInterruptsASimulationThatWouldTakeHours() throws IOException {
    Files.writeString(folder.resolve("data.csv"), "t (ms),v (mV)\n0,-70\n1e6,-60\n");
    String model = passive("v", "kind = 'step'\namplitude = 0.01", "");
    assertThat(execute("fit", model, "fit", "--set=run.dt=1e-4", "--max-seconds=0.1"))
        .isEqualTo(Main.FAILED);
    assertThat(err.toString()).contains("no simulation ended within the time limit");
  }

  @Test
  void infoFindsABadTarget() throws IOException {
    Files.writeString(folder.resolve("data.csv"), "t (ms),v (mV)\n0,-70\n10,-60\n");
    String model = passive("v", "kind = 'step'\namplitude = 0.01", ", features = ['AP_hight']");
    assertThat(Main.execute(new PrintWriter(out), new PrintWriter(err), "info", model))
        .isEqualTo(Main.BAD_INPUT);
    assertThat(err.toString()).contains("model.toml:16", "AP_height");
  }

  @Tag("slow")
  @Test
  void aStoppedFitResumesToTheSameLoss() throws IOException {
    assertThat(execute("fit", EXAMPLE, "fit")).isZero();
    assertThat(execute("fit", EXAMPLE, "resumed", "--max-simulations", "9")).isZero();
    assertThat(execute("fit", EXAMPLE, "resumed", "--resume")).isZero();
    assertThat(number("resumed", "loss")).isEqualTo(number("fit", "loss"));
    assertThat(execute("fit", EXAMPLE, "resumed", "--resume", "--set", "cm=2"))
        .isEqualTo(Main.BAD_INPUT);
  }

  @ParameterizedTest
  @CsvSource({
    "--starts=0, above 0",
    "--optimiser=newton, levenberg-marquardt",
    "--no-sensitivities, cma-es",
    "--recording=x.abf, exactly one",
    "--channel=1, has it as a key",
    "--set=cm=-1, cm"
  })
  void refusesBadOptions(String option, String cause) {
    assertThat(execute("fit", EXAMPLE, "fit", option)).isEqualTo(Main.BAD_INPUT);
    assertThat(err.toString()).contains("error: ", cause);
  }
}

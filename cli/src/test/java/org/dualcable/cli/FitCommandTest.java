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
    "--set=cm=-1, cm"
  })
  void refusesBadOptions(String option, String cause) {
    assertThat(execute("fit", EXAMPLE, "fit", option)).isEqualTo(Main.BAD_INPUT);
    assertThat(err.toString()).contains("error: ", cause);
  }
}

package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScoreCommandTest {
  private static final Path FILES =
      Path.of(System.getProperty("dualcable.root"), "cli/src/test/resources/fitting-faults");

  @TempDir Path folder;
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  /** Scores a file in which some text is replaced, and returns the exit code. */
  private int score(String name, String text, String replacement) throws IOException {
    Path model =
        Files.writeString(
            folder.resolve(name), Files.readString(FILES.resolve(name)).replace(text, replacement));
    return Main.execute(
        new PrintWriter(out),
        new PrintWriter(err),
        "score",
        model.toString(),
        "--out",
        folder.resolve("out").toString());
  }

  /** The first number after some keys, each after the one before. */
  private double number(String... keys) throws IOException {
    String pattern = "(?s)\"" + String.join("\".*?\"", keys) + "\": ([-\\d.eE]+)";
    Matcher match =
        Pattern.compile(pattern).matcher(Files.readString(folder.resolve("out/result.json")));
    assertThat(match.find()).as(pattern).isTrue();
    return Double.parseDouble(match.group(1));
  }

  @Test
  void aSpikeBeforeTheStimulusCountsWithAWarning() throws IOException {
    assertThat(score("early-spike.toml", "", "")).as(err.toString()).isZero();
    assertThat(err.toString()).contains("fires before the stimulus", "strict_stiminterval");
    assertThat(number("Spikecount", "model")).isEqualTo(9);
    assertThat(number("simulations")).isEqualTo(1);
    assertThat(out.toString())
        .contains("AHP_depth", "Sum of |z|", "The fit is poor: the features are");
    assertThat(folder.resolve("out/report.html")).content().contains("AHP_depth");
  }

  @Test
  void aStrictIntervalLeavesItOut() throws IOException {
    assertThat(score("early-spike.toml", "[100, 200]", "[100, 200]\nstrict_stiminterval = true"))
        .isZero();
    assertThat(err.toString()).isEmpty();
    assertThat(number("Spikecount", "model")).isEqualTo(8);
    assertThat(number("time_to_first_spike", "model")).isCloseTo(2.2, within(0.06));
  }

  @Test
  void everyKeyOfFeaturesAndCurrentsIsRead() throws IOException {
    assertThat(score("every-key.toml", "", "")).as(err.toString()).isZero();
    assertThat(number("Spikecount", "weight")).isEqualTo(3);
    assertThat(number("voltage_base", "model")).isCloseTo(-70, within(0.05));
    assertThat(out.toString()).contains("The fit is good");
  }

  @Test
  void aModelNeedsNoParameters() throws IOException {
    assertThat(
            score(
                "early-spike.toml",
                "[parameters]\ngk = { value = 0.036, min = 0.03, max = 0.04 }",
                "[constants]\ngk = 0.036"))
        .as(err.toString())
        .isZero();
    assertThat(number("Spikecount", "model")).isEqualTo(9);
  }

  @Test
  void aSolvedCurrentHasAScoreAndLimitsOfItsOwn() throws IOException {
    assertThat(
            score(
                "score-the-threshold.toml",
                "sd = 0.01",
                "sd = 0.01\nweight = 2\nduration = 200\nmax = \"80 pA\""))
        .as(err.toString())
        .isZero();
    assertThat(number("targets", "rheobase", "z")).isCloseTo(-2.19, within(0.01));
    assertThat(number("targets", "rheobase", "weight")).isEqualTo(2);
    assertThat(score("score-the-threshold.toml", "sd = 0.01", "sd = 0.01\nmax = 0.02"))
        .isEqualTo(1);
    assertThat(err.toString()).contains("no value of rheobase from 0.0 to 0.02 nA");
  }

  @ParameterizedTest
  @CsvSource({
    "threshold-negative.toml, 0.028, 0.0282",
    "threshold-after-early-spike.toml, 0.01, 0.04"
  })
  void onlySpikesInTheStepMakeAThreshold(String name, double low, double high) throws IOException {
    assertThat(score(name, "", "")).as(err.toString()).isZero();
    assertThat(number("currents", "rheobase")).isBetween(low, high);
  }

  @ParameterizedTest
  @CsvSource({
    "interp_step = 0, from 0.001 to 1",
    "rise_start_perc = 1, must be below rise_end_perc",
    "strict_stiminteval = true, strict_stiminterval"
  })
  void aBadSettingIsRefusedAtItsLine(String line, String cause) throws IOException {
    assertThat(score("early-spike.toml", "[100, 200]", "[100, 200]\n" + line)).isEqualTo(2);
    assertThat(err.toString()).contains("early-spike.toml:3", cause);
  }
}

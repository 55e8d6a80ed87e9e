package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.dualcable.cli.Invocation.dualcable;
import static org.dualcable.cli.Invocation.succeed;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@code run} says and writes of its steps. */
class AdaptiveRunTest {
  private static final Path ROOT = Path.of(System.getProperty("dualcable.root"));
  private static final Path CASES = ROOT.resolve("formats/src/test/resources/reference");
  private static final Path TRAIN = CASES.resolve("spike-train/model.toml");

  @TempDir Path folder;

  private Object[] train(String out, Object... options) {
    Stream<Object> first =
        Stream.of("run", TRAIN, "--set=run.duration=500", "--out", folder.resolve(out));
    return Stream.concat(first, Stream.of(options)).toArray();
  }

  private List<String> lines(String name) throws IOException {
    return Files.readAllLines(folder.resolve(name));
  }

  @Test
  void aFalseDerivativeGetsAWarningWhoseRemediesEndIt() throws IOException {
    Invocation frozen = dualcable(train("frozen"));
    assertThat(frozen.code()).isZero();
    assertThat(frozen.err())
        .startsWith("warning: " + TRAIN)
        .contains("not the model's", "integrator = \"adaptive\"", "sliding_grid = true")
        .hasLineCount(1);
    assertThat(folder.resolve("frozen/summary.json"))
        .content()
        .contains("are not the model's", "\"steps\": 20000");
    assertThat(folder.resolve("frozen/report.html")).content().contains("are not the model");

    succeed(train("sliding", "--set=sliding_grid=true"));
    assertThat(lines("sliding/spikes.csv")).hasSameSizeAs(lines("frozen/spikes.csv"));
    assertThat(succeed(train("adaptive", "--set=integrator=adaptive")).out())
        .contains("adaptive steps");
    for (String remedy : List.of("sliding", "adaptive")) {
      List<String> rows = lines(remedy + "/spike_sensitivities.csv");
      assertThat(rows).hasSizeGreaterThan(5).first().asString().startsWith("cell,t,d(t)/d(start),");
      assertThat(rows.stream().skip(1).map(row -> Double.parseDouble(row.split(",", -1)[2])))
          .allSatisfy(byStart -> assertThat(byStart).isBetween(0.97, 1.03));
    }
  }

  @Test
  void thereIsNoWarningWhereTheDerivativeIsSoundOrNotAskedFor() {
    succeed("run", CASES.resolve("axon/model.toml"), "--out", folder);
    succeed(train("plain", "--no-sensitivities"));
  }

  @Test
  void theSummaryAndTheReportSayHowGoodTheSensitivitiesAre() throws IOException {
    assertThat(succeed(train("open", "--set=integrator=adaptive")).out())
        .containsPattern("estimated error is 0\\.\\d+%, at a tolerance of");
    String summary = Files.readString(folder.resolve("open/summary.json"));
    assertThat(summary).contains("\"sensitivity_errors\": {", "\"between_spikes\"");
    assertThat(folder.resolve("open/report.html")).content().contains("How good the sensitivities");
    String used = summary.replaceFirst("(?s).*?\"tolerance_mv\": ([^,]+),.*", "$1");
    succeed(train("given", "--set=integrator=adaptive", "--set=tolerance=" + used));
    assertThat(lines("given/traces.csv")).isEqualTo(lines("open/traces.csv"));
    assertThat(folder.resolve("given/summary.json"))
        .content()
        .contains("\"sensitivity_errors\": null");
  }

  @Test
  void aResumedAdaptiveRunGoesOnAsTheUnbrokenOneDid() throws IOException {
    Path state = folder.resolve("state");
    succeed(train("whole", "--set=integrator=adaptive"));
    succeed(
        "run",
        TRAIN,
        "--set=integrator=adaptive",
        "--set=run.duration=300",
        "--checkpoint",
        state,
        "--out",
        folder.resolve("first"));
    succeed(train("second", "--set=integrator=adaptive", "--resume", state));
    assertThat(lines("second/traces.csv")).hasSize(2002);
    assertThat(lines("whole/traces.csv"))
        .endsWith(lines("second/traces.csv").subList(1, 2002).toArray(String[]::new));
    assertThat(
            Stream.concat(
                lines("first/spike_sensitivities.csv").stream(),
                lines("second/spike_sensitivities.csv").stream().skip(1)))
        .containsExactlyElementsOf(lines("whole/spike_sensitivities.csv"));

    Invocation fixed = dualcable(train("fixed", "--resume", state));
    assertThat(fixed.code()).isEqualTo(2);
    assertThat(fixed.err()).contains("checkpoint", "integrator");
  }
}

package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.dualcable.demos.Demos;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DemoCommandTest {
  @TempDir Path folder;
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  private int execute(String... arguments) {
    return Main.execute(new PrintWriter(out), new PrintWriter(err), arguments);
  }

  private List<String> spikes(int seed) throws IOException {
    assertThat(
            execute(
                "demo",
                "homeostasis",
                "--out=" + folder,
                "--seed=" + seed,
                "--set=target=4 Hz",
                "--set=seconds=2"))
        .isZero();
    return Files.readAllLines(folder.resolve("spikes.csv"));
  }

  @Test
  void listsEveryDemo() {
    assertThat(execute("demo")).isZero();
    Demos.all().forEach(demo -> assertThat(out.toString()).contains(demo.name(), demo.summary()));
  }

  @Test
  void anOptionWithNoEffectGetsAWarning() {
    assertThat(execute("demo", "--seed=3")).isZero();
    assertThat(err.toString()).containsOnlyOnce("warning").contains("--seed has no effect");
    assertThat(execute("demo", "axon", "--quick", "--swc-convention=frusta", "--out=" + folder))
        .isZero();
    assertThat(err.toString()).contains("--swc-convention has no effect without --morphology");
  }

  @Test
  void theSummaryCountsTheSpikesThatAreWrittenAndTheSeedDecidesThem() throws IOException {
    List<String> spikes = spikes(7);
    long late =
        spikes.stream().skip(1).filter(row -> Double.parseDouble(row.substring(5)) > 1000).count();
    assertThat(spikes).startsWith("cell,t").hasSizeGreaterThan(10);
    assertThat(folder.resolve("summary.json"))
        .content()
        .contains("\"rate_hz\": " + late + ".0", "\"target\": 4.0", "\"rate_hz\": \"Hz\"");
    assertThat(folder.resolve("report.html"))
        .content()
        .contains("<svg", "counted rate in the second half", "4 Hz")
        .doesNotContain("rate_hz");
    assertThat(folder.resolve("traces.csv")).content().startsWith("t,cell.f,cell.gna");
    assertThat(spikes(7)).isEqualTo(spikes).isNotEqualTo(spikes(8));
  }

  @ParameterizedTest
  @CsvSource({
    "homeostatis, --quick, no demo is called",
    "homeostasis, --set=targt=3, it has target",
    "homeostasis, --set=target=-1, must be from",
    "homeostasis, --set=target=NaN, a number in Hz",
    "homeostasis, --set=target=3 kHz, a number in Hz",
    "olive, --morphology=absent.swc, absent.swc"
  })
  void refusesBadInput(String name, String option, String cause) {
    assertThat(execute("demo", name, option, "--out=" + folder)).isEqualTo(2);
    assertThat(err.toString()).contains(cause);
    assertThat(folder).isEmptyDirectory();
  }
}

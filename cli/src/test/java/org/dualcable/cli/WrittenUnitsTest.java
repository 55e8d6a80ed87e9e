package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.dualcable.cli.Invocation.dualcable;
import static org.dualcable.cli.Invocation.succeed;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** People see parameters in the units that they wrote, and programs in the model's. */
class WrittenUnitsTest {
  private static final String MODEL =
      """
      format = 1
      [parameters]
      g = { value = "0.3 mS/cm2", min = "0.01 mS/cm2", max = "5 mS/cm2" }
      e = -70
      [constants]
      amplitude = "-10 pA"
      [[cell]]
      sections = [{ name = "soma", length = 20, diameter = 20 }]
      paint = [{ region = "all", mechanism = "pas", g = "g", e = "e" }]
      [[stimulus]]
      kind = "step"
      at = "soma(0.5)"
      start = 5
      duration = 30
      amplitude = "amplitude"
      [probes]
      v = "soma(0.5).v"
      [run]
      duration = 60
      sample_interval = 0.5
      """;

  @TempDir Path folder;
  private Path model;

  @BeforeEach
  void writeModel() throws IOException {
    model = Files.writeString(folder.resolve("model.toml"), MODEL);
  }

  @Test
  void infoAndTheRunsReportShowThem() {
    assertThat(succeed("info", model).out())
        .containsPattern("g +0.3 +0.01 +5 +mS/cm2")
        .containsPattern("e +-70 +-inf +inf +mV")
        .containsPattern("amplitude +-10 +pA");
    assertThat(succeed("info", model, "--json").out())
        .containsPattern("\"value\": (3.0E-4|0.0003)")
        .contains("\"unit\": \"S/cm2\"");
    succeed("run", model, "--out", folder.resolve("run"));
    assertThat(folder.resolve("run/report.html")).content().contains("g = 0.3 mS/cm2");
  }

  @Test
  void aRateKeepsItsOwnUnitAndIsShownInIt() throws IOException {
    String text = MODEL.replace("e = -70", "e = -70\nk = '50 /s'\nthird = '1 / pi'");
    Files.writeString(model, text.replace("duration = 30", "duration = 'third / k'"));
    assertThat(succeed("info", model).out()).containsPattern("k +50 +-inf +inf +/s");
    succeed("run", model, "--out", folder, "--set", "k=0.1 /ms");
    assertThat(folder.resolve("summary.json"))
        .content()
        .contains("\"k\": 100", "\"k\": \"/s\"", "\"third\": null");
  }

  @Test
  void aBareNumberInPlaceOfAnotherUnitIsWarnedOf() {
    Path out = folder.resolve("run");
    assertThat(dualcable("run", model, "--out", out, "--set", "g=1e-3").err())
        .contains("g is set to a bare 1e-3, which is in S/cm2 and so means 1 mS/cm2");
    assertThat(dualcable("run", model, "--out", out, "--set", "amplitude=2").err())
        .contains("in nA and so means 2000 pA; if you mean 2 pA");
    succeed("run", model, "--out", out, "--set", "g=1 mS/cm2", "--set", "e=-60");
    succeed("run", model, "--out", out, "--set", "amplitude=0");
  }
}

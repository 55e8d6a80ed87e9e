package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.dualcable.cli.Invocation.dualcable;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a fit tells, on the screen, in its report and in its JSON. */
class FitReportTest {
  private static final String MODEL =
      """
      format = 2
      [parameters]
      gna = { value = "110 mS/cm2", min = "90 mS/cm2", max = "200 mS/cm2" }
      [constants]
      amplitude = 0.15
      [[cell]]
      sections = [{ name = "soma", length = 20, diameter = 20 }]
      paint = [{ region = "all", mechanism = "hh", gnabar = "gna" }]
      [[stimulus]]
      kind = "step"
      at = "soma(0.5)"
      start = 10
      duration = 60
      amplitude = "amplitude"
      [probes]
      v = "soma(0.5).v"
      [run]
      duration = 80
      [[sweep]]
      name = "weak"
      targets = [{ probe = "v", features = { AP_height = { mean = 34, sd = 1 } } }]
      [[sweep]]
      name = "strong"
      held_out = true
      set = { amplitude = 0.25 }
      targets = [{ probe = "v", features = { mean_frequency = { mean = RATE, sd = 10 } } }]
      """;

  @TempDir Path folder;

  private List<String> fit(String rate) throws IOException {
    Path model = Files.writeString(folder.resolve("model.toml"), MODEL.replace("RATE", rate));
    Invocation call = dualcable("fit", model, "--out", folder.resolve("out"), "--threads", 1);
    assertThat(call.code()).as(call.err()).isZero();
    return call.out().lines().toList();
  }

  private String read(String file) throws IOException {
    return Files.readString(folder.resolve("out").resolve(file));
  }

  @Test
  void aGoodFitLeadsWithItsFeaturesAndUsesTheWrittenUnits() throws IOException {
    List<String> lines = fit("95");
    assertThat(lines.get(1)).matches("gna +110 +1\\d\\d\\.\\d+ .* mS/cm2");
    assertThat(lines.get(lines.size() - 1)).startsWith("The report is");
    assertThat(read("report.html"))
        .containsSubsequence(
            "sum of |z|",
            "<h2>Features",
            "held out",
            "Shape, fitted",
            "Phase plot, fitted",
            "Rate against current",
            "<h2>Fitted sweeps",
            "Stimulus",
            "<h2>Parameters",
            "mS/cm2")
        .doesNotContain("poor");
    assertThat(read("result.json").replaceAll("\\s+", " "))
        .containsPattern("\"gna\": \\{ \"value\": 0\\.1\\d+,.*?\"unit\": \"S/cm2\"")
        .containsPattern("\"as_written\": \\{ \"value\": 1\\d\\d\\.\\d+,.*?\"unit\": \"mS/cm2\"")
        .contains("\"poor\": null", "\"AP_height\": { \"data\": 34", "\"held_out_sum_abs_z\": 0.");
  }

  @Test
  void aPoorFitSaysSoLast() throws IOException {
    List<String> lines = fit("20");
    String last = lines.get(lines.size() - 1);
    assertThat(last).startsWith("The fit is poor on held-out sweeps: the features are");
    assertThat(read("report.html")).endsWith(last + "</p>\n</main></body>\n</html>\n");
    assertThat(read("result.json")).contains("\"poor\": \"" + last);
  }
}

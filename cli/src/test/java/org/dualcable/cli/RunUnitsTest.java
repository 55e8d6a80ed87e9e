package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.dualcable.cli.Invocation.dualcable;
import static org.dualcable.cli.Invocation.succeed;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A run says what its numbers mean: their units, the sign of currents and the temperature. */
class RunUnitsTest {
  private static final String CELL =
      """
      run.duration = 1
      [[cell]]
      sections = [{ name = "soma", length = 20, diameter = 20 }]
      """;

  @TempDir Path folder;

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private String read(String name) throws IOException {
    return Files.readString(folder.resolve(name));
  }

  @Test
  void theSummaryAndTheAxesGiveUnitsAndTheSignOfAClampsCurrent() throws IOException {
    String text =
        """
        format = 1
        parameters = { leak = "1 mS/cm2", rest = -70, half = 0.5 }
        constants = { level = -60 }
        %s
        paint = [{ region = "all", mechanism = "pas", g = "leak * 2 * half", e = "rest" },
                 { region = "all", mechanism = "hay_ca" }, { region = "all", mechanism = "hay_h", gbar = 0 }]
        [[stimulus]]
        kind = "voltage_clamp"
        at = "soma(0.5)"
        duration = 2
        voltage = "level"
        [probes]
        v = "soma(0.5).v"
        clamp = "soma(0.5).voltage_clamp.i"
        density = "soma(0.5).pas.i"
        calcium = "soma(0.5).cai"
        gate = "soma(0.5).hay_h.m"
        """;
    succeed("run", write("m.toml", text.formatted(CELL)), "--out", folder, "--backend=dual");
    assertThat(read("summary.json"))
        .contains("\"v\": \"mV\"", "\"clamp\": \"nA\"", "\"density\": \"mA/cm2\"")
        .contains("\"calcium\": \"mM\"", "\"gate\": null", "\"level\": \"mV\"")
        .contains("\"leak\": \"S/cm2\"", "\"rest\": \"mV\"", "\"half\": null")
        .contains("positive out of the cell");
    assertThat(read("report.html"))
        .contains("nA, outward +", "nA per S/cm2", "mV per unit of half", "out of the cell");
    // Held above its rest, the cell needs current from the clamp, which is inward and so negative.
    List<String> rows = read("traces.csv").lines().toList();
    assertThat(Double.parseDouble(rows.get(rows.size() - 1).split(",", -1)[2]))
        .isBetween(-0.126, -0.125);
  }

  @Test
  void aFitOfACurrentGivesItsUnitAndSignToo() throws IOException {
    write("i.csv", "t,i\n0.5,-0.12\n0.75,-0.13\n1,-0.12\n");
    String text =
        """
        format = 1
        parameters = { leak = 0.002 }
        stimulus = [{ kind = "voltage_clamp", at = "soma(0.5)", duration = 2, voltage = -60 }]
        sweep = [{ targets = [{ probe = "clamp", file = "i.csv", unit = "nA" }] }]
        probes.clamp = "soma(0.5).voltage_clamp.i"
        %s
        paint = [{ region = "all", mechanism = "pas", g = "leak" }]
        """;
    Invocation fit = dualcable("fit", write("m.toml", text.formatted(CELL)), "--out", folder);
    assertThat(fit.out()).as(fit.err()).containsPattern("RMS error \\S+ nA");
    assertThat(read("result.json"))
        .contains("\"rms_unit\": \"nA\"", "\"unit\": \"nA\"", "positive out of the cell");
    assertThat(read("report.html")).contains("clamp (nA, outward +)", "out of the cell");
  }

  @Test
  void aModFilesOwnTemperatureAndReversalAreSaidToBeUnused() throws IOException {
    write(
        "q10.mod",
        """
        NEURON { SUFFIX warm USEION k READ ek WRITE ik }
        PARAMETER { g = 0.001 celsius = 37 (degC) ek = -90 }
        ASSIGNED { v ik }
        BREAKPOINT { ik = g * 3^((celsius - 37) / 10) * (v - ek) }
        """);
    String text = "format = 1\nmod_files = ['q10.mod']\n" + CELL;
    String painted = text + "paint = [{ region = 'all', mechanism = 'warm' }]\n";
    Path model = write("m.toml", painted);

    Invocation run = dualcable("run", model, "--out", folder, "--backend=dual");
    assertThat(run.out()).contains("6.3 degC");
    assertThat(run.err()).contains("m.toml:2: celsius = 37 in q10.mod is not used", "ek = -90");
    assertThat(read("summary.json")).contains("\"temperature_c\": 6.3", "celsius = 37");
    Invocation info = dualcable("info", model, "--json");
    assertThat(info.out()).contains("\"temperature_c\": 6.3");
    assertThat(info.err()).isEqualTo(run.err());

    write("m.toml", painted + "reversal.k = -85");
    assertThat(succeed("info", model, "--set=temperature=34").out()).contains("34");
    succeed("info", write("m.toml", text));
  }
}

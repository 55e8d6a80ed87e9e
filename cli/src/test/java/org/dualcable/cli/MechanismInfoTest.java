package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.dualcable.cli.Invocation.dualcable;
import static org.dualcable.cli.Invocation.succeed;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.catalogue.Catalogue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MechanismInfoTest {
  private static final Path EXAMPLES = Path.of(System.getProperty("dualcable.root"), "examples");

  @TempDir Path out;

  private double cell(String table, String column, int row) throws IOException {
    List<String> lines = Files.readAllLines(out.resolve(table));
    int index = List.of(lines.get(0).split(",", -1)).indexOf(column);
    return Double.parseDouble(lines.get(1 + row).split(",", -1)[index]);
  }

  @Test
  void theCatalogueListsEachMechanismWithASummary() {
    String listing = succeed("info").out();
    for (Mechanism mechanism : Catalogue.all()) {
      assertThat(listing)
          .containsPattern("(?m)^" + mechanism.name() + " +(density|point) +\\S.*\\.$");
      assertThat(succeed("info", mechanism.name()).out()).contains("source:", "equations:");
    }
  }

  @Test
  void aBuiltInChannelShowsItsUnitsEquationsAndSource() {
    assertThat(succeed("info", "cx_km").out())
        .containsPattern("tau_max +1000 +ms")
        .contains("Pospischil", "ik = gbar * p * (v - ek)");
    assertThat(succeed("info", "hay_km", "--json").out()).contains("PLoS Comput Biol");
  }

  @Test
  void theCurvesAndTheirDerivativesAreThoseOfTheClosedForm() throws IOException {
    succeed("info", "cx_km", "--out", out, "--set", "tau_max=430");
    assertThat(cell("curves.csv", "p_inf", 85)).isCloseTo(0.5, withinPercentage(1e-9));
    assertThat(cell("curves.csv", "tau_p", 85)).isCloseTo(100, withinPercentage(1e-9));
    assertThat(cell("curves.csv", "d(p_inf)/d(shift)", 85))
        .isCloseTo(-0.025, withinPercentage(1e-9));
    double time = cell("clamp.csv", "t", 100);
    double tau = 430 / (3.3 * Math.exp(1.75) + Math.exp(-1.75));
    double steady = 1 / (1 + Math.exp(-3.5));
    double open = steady + (1 / (1 + Math.exp(5.5)) - steady) * Math.exp(-time / tau);
    assertThat(cell("clamp.csv", "d(i at 0 mV)/d(gbar)", 100))
        .isCloseTo(77 * open, withinPercentage(1e-9));
    assertThat(out.resolve("report.html")).content().contains("Time constants", "tau_max = 430 ms");
  }

  @Test
  void aJavaFileAndItsNmodlTwinHaveTheSameCurves() throws IOException {
    succeed("info", EXAMPLES.resolve("SlowPotassium.java"), "--out", out);
    double current = cell("clamp.csv", "i at 20 mV", 150);
    assertThat(succeed("info", EXAMPLES.resolve("slow_k.mod"), "--out", out, "--set=tau=100").out())
        .contains("' = ");
    assertThat(cell("clamp.csv", "i at 20 mV", 150)).isCloseTo(current, withinPercentage(1e-6));
  }

  @Test
  void whatCannotBeShownIsRefused() {
    assertThat(dualcable("info", "cx_nah").err()).contains("no such file or mechanism");
    assertThat(dualcable("info", "--out", out).err()).contains("for one mechanism");
    assertThat(dualcable("info", "hh", "--set", "gbar=1").err()).contains("gnabar");
    assertThat(dualcable("info", "hh", "--set", "gl=1 mS/cm2").err()).contains("bare number");
  }
}

package org.dualcable.formats.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.dualcable.formats.InputException;
import org.dualcable.solver.Model;
import org.dualcable.solver.Simulator;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.Objective;
import org.dualcable.tuning.fit.Target;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The parts of a model file that state a problem of features. */
class FeatureProblemTest {
  private static final String MODEL =
      """
      format = 1
      [parameters]
      g = { min = 0, max = "2 mS/cm2" }
      e = { min = -80, max = -60 }
      [constants]
      holding = "0 pA"
      amplitude = 0.01
      length = 30
      [[cell]]
      sections = [
        { name = "soma", length = 20, diameter = 20 },
        { name = "thin", region = "dend", parent = "soma", length = 400, diameter = 1, compartments = 4 },
        { name = "thick", region = "dend", parent = "soma", length = 200, diameter = 2, compartments = 4 },
      ]
      paint = [{ region = "all", mechanism = "pas", g = "g", e = "e" }]
      [[stimulus]]
      kind = "step"
      at = "soma(0.5)"
      duration = 1000
      amplitude = "holding"
      [[stimulus]]
      kind = "step"
      at = "soma(0.5)"
      start = 10
      duration = 15
      amplitude = "amplitude"
      [probes]
      v = "soma(0.5).v"
      near = { region = "dend", distance = 140 }
      far = { region = "dend", distance = "0.39 mm" }
      [[sweep]]
      duration = "2 * length"
      set = { length = 20 }
      [[sweep.targets]]
      probe = "v"
      features.voltage_deflection = { mean = "2000 uV", sd = 0.1 }
      [[sweep]]
      targets = [{ probe = "v", file = "data.csv", invert = true, features = ["voltage_base", "AP_height", "Rest"] }]
      [[fit.holding_current]]
      constant = "holding"
      probe = "v"
      voltage = -75
      set = { amplitude = 0 }
      """;

  @TempDir Path folder;

  private ModelFile read(String text) throws IOException {
    Files.writeString(folder.resolve("data.csv"), "t (ms),v (mV)\n0,70\n9,70\n9.5,70\n27,65\n");
    return ModelFile.read(Files.writeString(folder.resolve("model.toml"), text));
  }

  @Test
  void boundsDurationsProbesAndFeaturesAreRead() throws IOException {
    ModelFile file = read(MODEL);
    FitProblem problem = FitFile.of(file).problem();
    assertThat(file.parametersWithoutValues()).containsExactly("g", "e");
    assertThat(problem.start()).containsExactly(new double[] {2e-4, -70}, within(1e-12));
    assertThat(file.sweeps())
        .extracting(each -> each.settings().duration())
        .containsExactly(40.0, 27.0);
    assertThat(file.settings().duration()).isEqualTo(40);
    assertThat(file.model().probes().values())
        .extracting(Object::toString)
        .containsExactly("soma(0.5).v", "thick(0.625).v", "thin(0.875).v");
    assertThat(problem.sweeps().get(0).targets().get(0).namedFeatures())
        .containsExactly(new Target.NamedFeature("voltage_deflection", 2, 0.1));
    assertThat(problem.sweeps().get(1).targets().get(0).values()).startsWith(-70);
    assertThat(file.warnings())
        .singleElement()
        .asString()
        .contains("model.toml:38", "no AP_height");
  }

  @Test
  void theFittedFileHasValuesInTheirBoundsUnitsAndTheSolvedCurrent() throws IOException {
    FitFile fit = FitFile.of(read(MODEL));
    Map<String, Double> values = new HashMap<>(Map.of("g", 3e-4, "e", -65.0));
    values.putAll(Objective.of(fit.problem()).currents(3e-4, -65));
    String text = fit.withValues(values, folder);
    assertThat(text)
        .contains("value = \"0.30 mS/cm2\"")
        .containsPattern("holding = \"-[\\d.]+ pA\"");
    ModelFile fitted = read(text);
    assertThat(fitted.parametersWithoutValues()).isEmpty();
    Model rested = fitted.model().withValues(Map.of("amplitude", 0.0));
    assertThat(Simulator.run(rested, fitted.settings()).values("v"))
        .endsWith(new double[] {-75}, within(1e-3));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "min = -80, max = -60 | min = -80 | 4 | both min and max",
        "min = -80, | min = -inf, | 4 | finite",
        "voltage_deflection | voltage_deflexion | 36 | voltage_deflection",
        "sd = 0.1 | sd = 0 | 36 | positive",
        ", sd = 0.1 | '' | 36 | 'sd'",
        "2000 uV | 2 ms | 36 | ms",
        "{ mean = \"2000 uV\", sd = 0.1 } | 0.1 | 36 | each with a mean",
        "duration = \"2 * length\" | '' | 31 | needs a duration",
        "distance = 140 | distance = 900 | 29 | reaches from",
        "constant = \"holding\" | constant = \"length\" | 40 | shapes the model",
        "constant = \"holding\" | constant = \"holdin\" | 40 | holding"
      })
  void aFaultHasItsLineAndCause(String old, String replacement, int line, String cause) {
    assertThatThrownBy(() -> FitFile.of(read(MODEL.replace(old, replacement))))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("model.toml:" + line, cause);
  }
}

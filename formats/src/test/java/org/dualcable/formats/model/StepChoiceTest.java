package org.dualcable.formats.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.Map;
import org.dualcable.formats.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StepChoiceTest {
  private static final String CELL =
      """
      [parameters]
      gna = 0.12
      [[cell]]
      sections = [{ name = "soma", length = 20, diameter = 20 }]
      paint = [{ region = "all", mechanism = "hh", gnabar = "gna" }]
      """;

  /** {@code keys} are those of [run], apart by semicolons; {@code options} are names and values. */
  private static ModelFile read(int format, String keys, String more, String... options) {
    ModelOptions given = ModelOptions.defaults();
    for (int i = 0; i < options.length; i += 2) {
      given = given.withValue(options[i], options[i + 1]);
    }
    String run = "[run]\nduration = 5\n" + keys.replace(';', '\n');
    return ModelFile.parse(
        "format = %d\n%s\n%s%s".formatted(format, run, CELL, more), Path.of(""), given);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          1 | ``                                                       | BACKWARD_EULER |
          1 | integrator = 'adaptive'                                  | ADAPTIVE       |
          1 | integrator = 'adaptive'; dt = 0.5                        | ADAPTIVE       |
          1 | tolerance = 1e-4                                         | BACKWARD_EULER | :4: tolerance is not used
          1 | integrator = 'adaptive'; dt = 0.5; sample_interval = 1   | ADAPTIVE       | :5: dt is not used
          1 | integrator = 'adaptive'; sliding_grid = false            | ADAPTIVE       | always slide
          2 | ``                                                       | ADAPTIVE       |
          2 | tolerance = 1e-4; sample_interval = 1                    | ADAPTIVE       |
          2 | dt = 0.01                                                | BACKWARD_EULER |
          2 | integrator = 'crank_nicolson'                            | CRANK_NICOLSON |
          2 | dt = 0.01; tolerance = 1e-4                              | BACKWARD_EULER | :5: tolerance is not used
          """)
  void theKeysChooseTheStepsAndNoneIsIdleInSilence(
      int format, String keys, String integrator, String warning) {
    ModelFile file = read(format, keys, "");
    assertThat(file.settings().isAdaptive() ? "ADAPTIVE" : file.settings().integrator().name())
        .isEqualTo(integrator);
    if (warning == null) {
      assertThat(file.warnings()).isEmpty();
    } else {
      assertThat(file.warnings()).singleElement().asString().contains(warning);
    }
  }

  @Test
  void format2FallsBackOnFixedStepsAndNamesThePartThatNeedsThem() {
    String noise = "[[stimulus]]\nkind = 'ou'\nat = 'soma(0.5)'";
    String tuning =
        "[[homeostasis]]\nvariable = 'v'\ntarget = -60\ntune = ['gna']\nlearning_rate = 1\nforgetting = 1";
    Map.of(noise, "noise", tuning, "homeostasis")
        .forEach(
            (part, word) -> {
              ModelFile file = read(2, "", part);
              assertThat(file.sweeps().get(0).settings().isAdaptive()).isFalse();
              assertThat(file.warnings())
                  .singleElement()
                  .asString()
                  .contains("fixed steps of 0.025", word);
              assertThat(read(2, "dt = 0.025", part).warnings()).isEmpty();
            });
  }

  @Test
  void optionsOverrideTheFileWithoutAWarning() {
    ModelFile adaptive =
        read(
            1,
            "dt = 0.01; sample_interval = 1",
            "",
            "integrator",
            "adaptive",
            "run.tolerance",
            "0.1 uV");
    assertThat(adaptive.warnings()).isEmpty();
    assertThat(adaptive.settings().tolerance()).isEqualTo(1e-4);
    assertThat(read(1, "", "", "run.sliding_grid", "true").settings().slidingGrid()).isTrue();
    ModelFile fixed = read(2, "tolerance = 1e-4", "", "run.dt", "0.01");
    assertThat(fixed.warnings()).isEmpty();
    assertThat(fixed.settings().isAdaptive()).isFalse();
    assertThat(read(1, "", "").settings().slidingGrid()).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "tolerance = 0 | positive",
        "tolerance = 5 | from 1e-9 to 1 mV",
        "tolerance = \"1 ms\" | mV",
        "sliding_grid = 1 | true or false"
      })
  void aBadValueIsRefusedAtItsLine(String key, String cause) {
    assertThatThrownBy(() -> read(1, key, ""))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(":4: ", cause);
  }
}

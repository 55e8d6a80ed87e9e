package org.dualcable.formats.model;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.dualcable.formats.model.Texts.ball;
import static org.dualcable.formats.model.Texts.run;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dualcable.formats.InputException;
import org.dualcable.formats.Mutations;
import org.dualcable.solver.Backend;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BadModelTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          format = 1         | format = 3             | 1  | reads formats 1 and 2
          format = 1         | # none                 | 1  | needs the key 'format'
          [probes]           | [probe]                | 24 | did you mean 'probes'
          gna = 0.12         | gna = 0,12             | 3  | a point, not a comma
          gna = 0.12         | gna = 120 mS/cm2       | 3  | goes in quotes
          gna = 0.12         | gna = nan              | 3  | finite
          gna = 0.12         | gna = 2020-01-01       | 3  | must be a number
          gna = 0.12         | gna = '1 mV'           | 17 | wrong dimension
          gna = 0.12         | gna = {value=1, max=0} | 3  | outside min and max
          gna = 0.12         | 'g-na' = 0.12          | 3  | letters, digits and _
          drive = 0.2        | gna = 0.2              | 6  | already taken
          drive = 0.2        | drive = '2 * gna'      | 6  | cannot depend on gna
          length = 100       | lenght = 100           | 10 | did you mean 'length'
          length = 100       | length = -1            | 10 | must be positive
          length = 100       | length = 'distance'    | 10 | cannot depend on distance
          parent = "soma"    | parent = "some"        | 10 | is not a section
          parent = "soma"    | parent = "soma(2)"     | 10 | from 0 to 1
          parent = "soma"    | parent = "c.soma(0)"   | 10 | in the same cell
          compartments = 5   | compartments = 2.5     | 10 | whole number
          compartments = 5   | compartments = 1e9     | 10 | whole number
          compartments = 5   | compartments = 'cm'    | 10 | not on cm
          ra = 100           | ra = 0                 | 13 | must be positive
          ra = 100           | ra = true              | 13 | must be a number
          ra = 100           | count = 1000000        | 7  | 5,000,000 compartments
          ra = 100           | omit = 'axon'          | 13 | applies to a morphology
          ra = 100           | reversal = { Na = 50 } | 13 | did you mean 'na'
          region = "all"     | region = "apic"        | 15 | no region
          mechanism = "hh"   | mechanism = "h"        | 16 | did you mean 'hh'
          mechanism = "hh"   | mechansim = "hh"       | 16 | did you mean 'mechanism'
          mechanism = "hh"   | mechanism = "expsyn"   | 16 | point mechanism
          mechanism = "hh"   | mechanism = "java.io.File" | 16 | unknown mechanism
          gnabar = "gna"     | gnabr = "gna"          | 17 | did you mean 'gnabar'
          gnabar = "gna"     | gnabar = "gnaa"        | 17 | did you mean 'gna'
          gnabar = "gna"     | gnabar = "1/(cm-1)"    | 17 | finite
          kind = "step"      | kind = "stpe"          | 19 | did you mean 'step'
          at = "soma(0.5)"   | at = "soma(1.5)"       | 20 | from 0 to 1
          at = "soma(0.5)"   | at = "axon(0.5)"       | 20 | no section 'axon'
          at = "soma(0.5)"   | at = "soma"            | 20 | not a place
          at = "soma(0.5)"   | at = "x.soma(0.5)"     | 20 | unknown cell 'x'
          duration = 2       | duration = -2          | 22 | zero or more
          amplitude = "drive"| # none                 | 18 | needs the key 'amplitude'
          amplitude =        | amp =                  | 23 | did you mean 'amplitude'
          (0.5).v            | (0.5).hh.x             | 25 | no 'hh.x'
          soma = "           | t = "                  | 25 | cannot be called 't'
          duration = 5       | duration = 1e12        | 27 | steps or samples
          dt = 0.05          | dt = 0                 | 28 | must be positive
          dt = 0.05          | duration = 6           | 28 | not valid TOML
          dt = 0.05          | temperature = -300     | 28 | kelvin
          dt = 0.05          | integrator = 'rk4'     | 28 | backward_euler
          """)
  void namesTheLineAndTheCause(String good, String bad, int line, String cause) {
    assertThatThrownBy(() -> run(ball(good, bad)))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("(model):" + line + ": ")
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @ValueSource(strings = {"[", "{a="})
  void deepNestingIsRefused(String opening) {
    assertThatThrownBy(() -> run("format = 1\na = " + opening.repeat(100_000)))
        .isInstanceOf(InputException.class);
  }

  @Test
  void longDottedKeysAreRefused() {
    assertThatThrownBy(() -> run("format = 1\n" + "a.".repeat(20_000) + "a = 1"))
        .isInstanceOf(InputException.class);
  }

  @Test
  void damagedFilesGiveAModelOrAClearError(@TempDir Path folder) throws IOException {
    for (String valid : List.of(Texts.BALL, NetworkFileTest.EVERYTHING)) {
      Mutations.check(folder.resolve("m.toml"), valid.getBytes(UTF_8), 500, BadModelTest::start);
    }
  }

  /** Damaged bytes seldom get past TOML, so this puts each odd value in each value's place. */
  @Test
  void oddValuesGiveAModelOrAClearError() {
    List<String> odd =
        List.of(
            "0",
            "-1",
            "1e300",
            "inf",
            "''",
            "'distance'",
            "'w'",
            "'0/0'",
            "[]",
            "[[1]]",
            "{}",
            "true");
    String valid = NetworkFileTest.EVERYTHING;
    Matcher value = Pattern.compile("(?<== )('[^']*'|[-\\d.e]+|\\[[^{\\]]*])").matcher(valid);
    int refused = 0;
    while (value.find()) {
      for (String other : odd) {
        try {
          Texts.parse(valid.substring(0, value.start()) + other + valid.substring(value.end()));
        } catch (InputException e) {
          assertThat(e.getMessage()).matches("\\(model\\):\\d+: .*");
          refused++;
        }
      }
    }
    assertThat(refused).isGreaterThan(100);
  }

  private static void start(Path path) {
    ModelFile file = ModelFile.read(path);
    try {
      assertThat(Simulation.start(file.model(), file.settings().withBackend(Backend.DUAL)).time())
          .isZero();
    } catch (ModelException fault) {
      throw file.locate(fault);
    }
  }
}

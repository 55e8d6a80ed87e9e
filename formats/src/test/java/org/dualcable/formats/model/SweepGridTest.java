package org.dualcable.formats.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.dualcable.formats.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SweepGridTest {
  private static final String MODEL =
      """
      format = 1
      parameters = { leak = 1e-4 }
      constants = { drive = 0.1, delay = "1 ms", cells = 1 }
      probes = { v = "soma(0.5).v" }
      run = { duration = "cells * 5" }
      stimulus = [{ kind = "step", at = "soma(0.5)", start = "delay", duration = 1, amplitude = "drive" }]
      [[cell]]
      sections = [{ name = "soma", length = 20, diameter = 20 }]
      paint = [{ region = "all", mechanism = "pas", g = "leak" }]
      [[sweep]]
      """;

  private static List<ModelFile.Sweep> sweeps(String text) {
    return ModelFile.parse(MODEL + text, Path.of(""), ModelOptions.defaults()).sweeps();
  }

  @Test
  void aGridIsEveryCombinationWithTheLastKeyFastest() {
    List<ModelFile.Sweep> sweeps =
        sweeps(
            "name = 'g'\nset = { delay = 2 }\ngrid = { drive = [3, 4], cells = [1, 2] }\n[[sweep]]");
    assertThat(sweeps)
        .extracting(ModelFile.Sweep::name)
        .containsExactly("g-1", "g-2", "g-3", "g-4", "5");
    assertThat(sweeps.get(1).set()).isEqualTo(Map.of("delay", 2.0, "drive", 3.0, "cells", 2.0));
    assertThat(sweeps.get(2).model().value("drive")).isEqualTo(4);
    assertThat(sweeps.get(3).settings().duration()).isEqualTo(10);
  }

  @Test
  void aRangeHasBothEndsAndTheValuesThatOneWouldType() {
    assertThat(sweeps("grid.drive = { from = 0.1, to = 0.4, count = 4 }"))
        .extracting(sweep -> sweep.model().value("drive"))
        .containsExactly(0.1, 0.2, 0.3, 0.4);
    assertThat(sweeps("grid.delay = { from = '0.002 s', to = 1, count = 3 }"))
        .extracting(sweep -> sweep.model().value("delay"))
        .containsExactly(2.0, 1.5, 1.0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          grid = {} | names no constant
          grid = 3 | must be a table
          grid.drive = [] | has no values
          grid.drve = [1] | drive
          grid.drve = { from = 0, to = 1, count = 2 } | drive
          grid.leak = [1] | is a parameter
          grid.drive = { from = 0, to = 1 } | needs the key 'count'
          grid.drive = { from = 0, to = 1, count = 1 } | a whole number from 2
          grid.drive = { from = 0, to = '1 nA', count = 2 } | needs one in [constants]
          grid.drive = [1];set.drive = 1 | in both set and grid
          grid.drive = [1];targets = [] | not both
          grid.drive = { from = 0, to = 1, count = 9999 };grid.delay = [1, 2] | 10,000 sweeps
          """)
  void aBadGridIsRefusedAtItsLine(String text, String cause) {
    assertThatThrownBy(() -> sweeps(text.replace(';', '\n')))
        .isInstanceOf(InputException.class)
        .hasMessageMatching("\\(model\\):1[12]: .*")
        .hasMessageContaining(cause);
  }
}

package org.dualcable.formats.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.dualcable.formats.InputException;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Compartment;
import org.dualcable.solver.Morphology;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Traces;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a cell from NEURON needs: points, values for each compartment, and lists of sections. */
class CellDetailTest {
  private static final String CELL =
      """
      format = 1
      parameters = { f = 2 }
      run = { duration = 0.025 }
      probes = { a = "d[0](0.1).pas.g", b = "d[0](0.9).pas.g", c = "d[1](0.5).pas.g", v = "d[1](0.9).v" }
      [[cell]]
      sections = [
        { name = "soma", points = "0 0 0 2, 0 0 3 10, 0 4 3 10" },
        { name = "d[0]", parent = "soma", length = 30, diameter = [3, 2, 1] },
        { name = "d[1]", parent = "d[0]", length = 10, diameter = 1, compartments = 2 },
      ]
      regions = { tree = "d[0..1]", most = ["soma", "tree"] }
      paint = [
        { region = "most", mechanism = "pas", g = 1e-4 },
        { region = "d[0]", mechanism = "pas", g = [1e-5, 2e-5, "f * 3e-5"] },
        { region = "tree", v_init = [-60, -50] },
      ]
      """;

  @Test
  void sectionsHaveTheAreaOfTheirConesOrCylinders() {
    ModelFile file = Texts.parse(CELL);
    List<Compartment> cut =
        Simulation.start(file.model(), file.settings().withBackend(Backend.DUAL))
            .compartments("cell");
    assertThat(cut.stream().mapToDouble(each -> each.area() / Math.PI).toArray())
        .containsExactly(new double[] {6 * 5 + 10 * 4, 30, 20, 10, 5, 5}, within(1e-9));
    double between = 5 / (Math.PI * 1.5 * 1.5) + 5 / Math.PI;
    assertThat(cut.get(2).coupling()).isCloseTo(1 / between, within(1e-12));
  }

  @Test
  void aLengthStretchesThePoints() {
    String longer = CELL.replace("points =", "length = 35, points =");
    assertThat(Texts.parse(longer).model().cells().get("cell").sections().get(0).points())
        .last()
        .isEqualTo(new Morphology.Point(0, 20, 15, 10));
  }

  @Test
  void aListGivesEachPartOfASectionItsValue() {
    Traces traces = Texts.run(CELL);
    assertThat(traces.values("a")).containsOnly(1e-5);
    assertThat(traces.values("b")).containsOnly(6e-5);
    assertThat(traces.sensitivities("b", "f")).containsOnly(3e-5);
    assertThat(traces.values("c")).containsOnly(1e-4);
    assertThat(traces.values("v")[0]).isEqualTo(-50);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0 0 3 10             | 0 0 3                    | 7  | four numbers
          0 0 3 10, 0 4 3 10   | 0 0 0 1                  | 7  | span no length
          points =             | diameter = 1, points =   | 7  | not both
          [3, 2, 1]            | [3, 0, 1]                | 8  | must be positive
          [3, 2, 1]            | [3, 2], end_diameter = 1 | 8  | cannot taper
          d[0..1]              | d[0..2]                  | 11 | no section d[2]
          most = ["soma"       | most = ["some"           | 11 | soma
          most = [             | soma = [                 | 11 | already has
          [-60, -50]           | []                       | 15 | cannot be empty
          v_init               | length_scale             | 15 | cannot vary along a section
          """)
  void faultsHaveALineAndACause(String good, String bad, int line, String cause) {
    assertThatThrownBy(() -> Texts.run(CELL.replace(good, bad)))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(":" + line + ": ", cause);
  }
}

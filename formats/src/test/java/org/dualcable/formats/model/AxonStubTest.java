package org.dualcable.formats.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.dualcable.formats.InputException;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Compartment;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Traces;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AxonStubTest {
  private static final String SOMA_AND_DENDRITE =
      "1 1 0 0 0 8 -1\n10 3 0 8 0 1 1\n11 3 0 108 0 1 10\n";
  private static final String TRACED =
      "1 1 0 0 0 8 -1\n2 2 0 -8 0 0.3 1\n3 2 0 -500 0 0.3 2\n10 3 0 8 0 1 1\n11 3 0 108 0 1 10\n";
  private static final String STUB =
      """
      omit = ["axon"]
      sections = [
        { name = "axon[0]", region = "axon", parent = "soma(0.5)", length = 60, diameter = 1 },
      ]
      """;

  @TempDir Path folder;

  private ModelFile read(String swc, String keys) throws IOException {
    Files.writeString(folder.resolve("cell.swc"), swc);
    String text =
        """
        format = 1
        [[cell]]
        morphology = "cell.swc"
        %s
        paint = [
          { region = "all", mechanism = "pas", g = "g * (1 + distance / 50 um)" },
          { region = "axon", mechanism = "hh" },
        ]
        [parameters]
        g = 1e-4
        [[stimulus]]
        kind = "step"
        at = "soma(0.5)"
        duration = 5
        amplitude = 0.2
        [probes]
        axon = "axon(1).v"
        dend = "sample(11).v"
        [run]
        duration = 5
        """;
    return ModelFile.parse(text.formatted(keys), folder, ModelOptions.defaults());
  }

  private static List<Compartment> compartments(ModelFile file) {
    return Simulation.start(file.model(), file.settings().withBackend(Backend.DUAL))
        .compartments("cell");
  }

  @Test
  void aStubActsAsATracedAxonOfItsShape() throws IOException {
    Traces stub = Texts.run(read(TRACED, STUB));
    Traces same =
        Texts.run(read(SOMA_AND_DENDRITE + "12 2 0 -8 0 0.5 1\n13 2 0 -68 0 0.5 12\n", ""));
    for (String probe : List.of("axon", "dend")) {
      assertThat(stub.values(probe)).containsExactly(same.values(probe), within(1e-9));
      assertThat(stub.sensitivities(probe, "g"))
          .containsExactly(same.sensitivities(probe, "g"), within(1e-5));
    }
  }

  @ParameterizedTest
  @CsvSource({"soma(0.5), 10", "soma(0), 18", "soma, 18", "dend[0], 110", "sample(11), 110"})
  void aSectionStartsAtItsParentsPlace(String parent, double distance) throws IOException {
    assertThat(compartments(read(TRACED, STUB.replace("soma(0.5)", parent))))
        .filteredOn(node -> node.region().equals("axon"))
        .hasSize(3)
        .first()
        .satisfies(node -> assertThat(node.distance()).isCloseTo(distance, within(1e-9)));
  }

  /** The soma is 16 um long, the dendrite 100 and the stub 60. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          max_compartment_length = 27                      | ''                 | 5 | 3
          max_compartment_length = 27                      | , compartments = 1 | 5 | 1
          compartments = "1 + 2 * floor(length / 40)"      | ''                 | 5 | 3
          compartments = "1 + floor(length / 0.03 mm)"     | , compartments = 2 | 4 | 2
          compartments = 2                                 | ''                 | 2 | 2
          """)
  void aSectionIsCutLikeABranchUnlessItStatesItsCount(String key, String own, int dend, int axon)
      throws IOException {
    List<Compartment> cut = compartments(read(TRACED, key + "\n" + STUB.replace(" }", own + " }")));
    assertThat(cut).filteredOn(node -> node.region().equals("dend")).hasSize(dend);
    assertThat(cut).filteredOn(node -> node.region().equals("axon")).hasSize(axon);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          length / 40        | gives 0.4 for a length of 16.0 um
          floor(length / 40) | whole number from 1
          1 + floor(g)       | but not on g
          floor(distance)    | but not on distance
          1e7                | limited to
          """)
  void aRuleMustGiveAFixedWholeNumber(String rule, String cause) {
    assertThatThrownBy(() -> read(TRACED, "compartments = \"" + rule + "\""))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void aDendriteThatGoesWithTheAxonIsNamed() throws IOException {
    ModelFile file =
        read(
            TRACED.replace("3 2 0 -500 0 0.3 2\n", "3 2 0 -500 0 0.3 2\n4 3 0 -600 0 1 3\n"), STUB);
    assertThat(file.warnings()).singleElement().asString().contains(":4: ", "grows from axon[0]");
    assertThat(compartments(file)).filteredOn(node -> node.region().equals("dend")).hasSize(3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ["axon"]               | ["axons"]   | 4 | its regions are soma, axon, dend
          ["axon"]               | ["soma"]    | 4 | the root
          ["axon"]               | []          | 6 | two sections are called
          soma(0.5)              | sample(3)   | 6 | no such sample
          soma(0.5)              | apic(0.5)   | 6 | is not a section
          soma(0.5)              | axon        | 6 | form a loop
          parent = "soma(0.5)",  | cm = 1,     | 6 | needs a parent
          "axon[0]",             | "dend",cm=2, | 6 | cannot share the name
          """)
  void faultsHaveALineAndACause(String good, String bad, int line, String cause) {
    assertThatThrownBy(() -> Texts.run(read(TRACED, STUB.replace(good, bad))))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(":" + line + ": ", cause);
  }
}

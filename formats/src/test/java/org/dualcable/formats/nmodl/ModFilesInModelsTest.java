package org.dualcable.formats.nmodl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.dualcable.formats.InputException;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.formats.model.ModelOptions;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Ions' rules, tables and refusals, as a model file meets them. */
class ModFilesInModelsTest {
  private static final double HALF_RT_OVER_F = 24.08114 / 2;

  @TempDir Path folder;

  @BeforeEach
  void writeFiles() throws IOException {
    write("leak", "USEION ca READ eca WRITE ica } BREAKPOINT { ica = 1e-4 * (v - eca)");
    write(
        "pool",
        "USEION ca READ ica WRITE cai } STATE { cai } INITIAL { cai = 1e-4 }"
            + " BREAKPOINT { SOLVE d METHOD cnexp } DERIVATIVE d { cai' = -ica - (cai - 1e-4) / 20");
    write("writer", "USEION ca WRITE eca } INITIAL { eca = 7 } BREAKPOINT { eca = 30");
    write("sensor", "USEION k READ ko NONSPECIFIC_CURRENT i } BREAKPOINT { i = 0 * ko");
  }

  private void write(String name, String rest) throws IOException {
    Files.writeString(folder.resolve(name + ".mod"), "NEURON { SUFFIX " + name + " " + rest + " }");
  }

  private ModelFile model(String probe, String rest, String... mechanisms) {
    StringBuilder text =
        new StringBuilder(
            """
            format = 1
            mod_files = "."
            probes = { x = "soma(0.5).%s" }
            run = { duration = 20, dt = 0.1 }
            [[cell]]
            sections = [{ name = "soma", length = 20, diameter = 20 }]
            paint = [{ region = "all", mechanism = "pas", g = 1e-3, e = -65 }"""
                .formatted(probe));
    for (String mechanism : mechanisms) {
      text.append(", { region = \"soma\", mechanism = ").append(mechanism).append(" }");
    }
    return ModelFile.parse(text + "]\n" + rest, folder, ModelOptions.defaults());
  }

  private static double[] run(ModelFile file) {
    Traces traces = Simulator.run(file.model(), file.settings().withBackend(Backend.DUAL));
    return traces.values("x");
  }

  @Test
  void aFileThatReadsAConcentrationGivesJavaMechanismsTheNernstPotential() {
    assertThat(run(model("ek", "", "'hh'"))).containsOnly(-77);
    assertThat(run(model("ek", "", "'hh'", "'sensor'"))[0]).isCloseTo(-74.17, within(0.005));
  }

  @Test
  void aReversalPotentialCanBeHeldBesideAPool() {
    ModelFile held = model("v", "reversal = { ca = { fixed = 140 } }", "'leak'", "'pool'");
    assertThat(held.warnings()).isEmpty();
    assertThat(run(held)[200]).isCloseTo((-65 + 14) / 1.1, within(1e-6));
  }

  @Test
  void theStartingNernstPotentialSeesThePoolsInitial() {
    double start = HALF_RT_OVER_F * Math.log(2 / 1e-4);
    double[] held = run(model("eca", "reversal = { ca = 'nernst_at_start' }", "'leak'", "'pool'"));
    assertThat(held[0]).isCloseTo(start, within(1e-3)).isEqualTo(held[200]);
    assertThat(run(model("eca", "", "'leak'", "'pool'"))[200]).isLessThan(start - 50);
  }

  @Test
  void aFileThatWritesAReversalPotentialSetsItForAll() {
    assertThat(run(model("eca", "", "'leak'", "'pool'", "'writer'"))).startsWith(7, 30);
    assertThat(run(model("v", "", "'leak'", "'writer'"))[200])
        .isCloseTo((-65 + 3) / 1.1, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          reversal = { ca = 140 }             | 'pool'   | reversal = { ca = { fixed = 140 } }
          reversal = { ca = 140 }             | 'hay_ca' | hay_ca uses its concentration
          reversal = { ca = { fixed = 140 } } | 'writer' | where writer writes it
          inside = { ca = 1 }                 | 'pool'   | pool sets its start in INITIAL
          """)
  void aValueWithNoEffectGetsAWarning(String setting, String mechanism, String warning) {
    assertThat(model("v", setting, "'leak'", mechanism).warnings())
        .singleElement()
        .asString()
        .contains(":8: ", "is not used in soma", warning);
    assertThat(model("v", setting, "'leak'").warnings()).isEmpty();
  }

  @Test
  void refusedFilesAreListedTogetherAndMatterOnlyIfUsed() throws IOException {
    write("hh", "} INITIAL { x = 1");
    write("noisy", "} STATE { x } INITIAL { x = normrand(0, 1)");
    assertThat(model("v", "", "'leak'").warnings())
        .singleElement()
        .asString()
        .contains("does not use", "hh.mod:1: ", "noisy.mod:1: ");
    assertThatThrownBy(() -> model("v", "", "'hh'"))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(":7: the file of hh", "hh.mod:1: ", "noisy.mod:1: ");
    assertThatThrownBy(() -> ModFile.readAll(List.of(folder)))
        .hasMessageContainingAll("hh.mod:1: ", "noisy.mod:1: ");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          { x = [-80, -60, 0], y = [1, 5, 0] } | 4
          { x = [-60, 0], y = [1, 5] }         | 1
          { x = [-90, -70], y = [1, 5] }       | 5
          2.5                                  | 2.5
          """)
  void aTableIsLinearBetweenItsPointsAndLevelBeyond(String table, double atRest)
      throws IOException {
    write("looked", "} STATE { s } FUNCTION_TABLE f(v) BREAKPOINT { s = f(v)");
    double[] values = run(model("looked.s", "[function_tables.looked]\nf = " + table, "'looked'"));
    assertThat(values[200]).isCloseTo(atRest, within(1e-12));
  }

  @Test
  void aTableNeedsSoundValues() throws IOException {
    write("looked", "} STATE { s } FUNCTION_TABLE f(v) BREAKPOINT { s = f(v)");
    assertThatThrownBy(() -> model("v", "", "'looked'"))
        .hasMessageContaining("[function_tables.looked]");
    assertThatThrownBy(() -> model("v", "[function_tables.looked]\nf = { x = [1, 0], y = [1, 2] }"))
        .hasMessageContainingAll(":9: ", "must rise");
    assertThatThrownBy(() -> model("v", "[function_tables.looked]\ng = 1"))
        .hasMessageContaining("no FUNCTION_TABLE called 'g'");
  }

  @Test
  void aParameterMayBoundALoopButHasNoSensitivities() throws IOException {
    write("sum", "} PARAMETER { n = 3 } STATE { s } INITIAL { FROM j = 1 TO n { s = s + j }");
    assertThat(run(model("sum.s", "", "'sum'"))).containsOnly(6);
    assertThat(run(model("sum.s", "[constants]\nk = 10", "'sum', n = 'k'"))).containsOnly(55);
    assertThatThrownBy(() -> model("sum.s", "[parameters]\nk = 10", "'sum', n = 'k'"))
        .hasMessageContaining("but not on k");
    assertThat(ModFile.read(folder.resolve("sum.mod")).withConstant("n", 4).notes())
        .singleElement()
        .asString()
        .contains("n bounds a loop");
  }

  @Test
  void harmlessConstructsLoad() throws IOException {
    write("nothing", "} VERBATIM int f(); ENDVERBATIM FUNCTION f() { WATCH");
    write("charge", "USEION z READ zi VALENCE -2 } NONLINEAR n {");
    write(
        "reload",
        """
        USEION z READ zi NONSPECIFIC_CURRENT i }
        INDEPENDENT { v FROM -80 TO 40 WITH 10 (mV) }
        VERBATIM static const char id[] = "1.2"; ENDVERBATIM
        PROCEDURE seed() { VERBATIM srand(1); ENDVERBATIM }
        BREAKPOINT { zi = 0 VERBATIM zi = _ion_zi; ENDVERBATIM i = 1e-3 * zi * (v + 35)""");
    assertThat(run(model("v", "", "'reload'"))[200]).isCloseTo(-50, within(1e-9));
    assertThat(ModFile.read(folder.resolve("reload.mod")).ions()).containsExactly("z: reads zi");
    assertThat(ModFile.read(folder.resolve("nothing.mod")).mechanism().states()).isEmpty();
  }
}

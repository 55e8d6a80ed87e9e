package org.dualcable.formats.nmodl;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LanguageTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          i = -2^2 + 2^3^2 + 2^-1*4;                                              510
          i = 1/2 + 50.e-2 + .5 (mV) - -1;                                        2.5
          i = (v<-50) + 2*(v >= 3) + 4*(v <= 3) + 8*(v != 3) + 16*(1 == v > 0);   22
          if (v > 5) { i = 1 } else if (v > 0 && !(v == 4)) { i = 2 } else { i = 3 };  2
          x = 0  FROM k = 1 TO 7 BY 2 { x = x + k }  i = x;                       16
          x = 1  while (x < 100) { x = 2 * x }  i = x;                            128
          x = 1  if (v) { LOCAL x  x = 5 }  i = x;                                1
          i = fmod(-7, v) + ceil(0.5) + log10(100) + cosh(0) + pow(v, 2);         12
          i = factorial(4);                                                       24
          x = shifted(v)  i = x + v;                                              16
          shift()  i = v;                                                         13
          count = 0  x = v > 5 && counted()  x = v > 0 && counted()  i = count;   1
          early()  i = count;                                                     7
          """)
  void evaluatesAsC(String statements, double expected) throws IOException {
    String declarations =
        """
        ASSIGNED { count }
        FUNCTION factorial(n) { if (n < 2) { factorial = 1 } else { factorial = n * factorial(n - 1) } }
        FUNCTION shifted(v) { v = v + 10  shifted = v }
        PROCEDURE shift() { v = v + 10 }
        FUNCTION counted() { count = count + 1  counted = 1 }
        PROCEDURE early() { count = 7  if (v > 0) { VERBATIM return 0; ENDVERBATIM }  count = 8 }
        """;
    ModFile file = Fixtures.computing(folder, statements, declarations);
    assertThat(Fixtures.current(file, 3).value().value()).isCloseTo(expected, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource({
    "(faraday) (coulombs), 96485.33212331",
    "(faraday) (kilocoulombs), 96.48533212331",
    "(faraday) (10000 coulomb), 9.648533212331",
    "(k-mole) (joule/degC), 8.31446261815",
    "(R) (mV-coulomb/degC), 8314.46261815",
    "(pi) (1), 3.14159265359",
    "(e) -> (coul), 1.602176634e-19",
    "96520 (coul), 96520"
  })
  void knowsPhysicalConstants(String definition, double expected) throws IOException {
    ModFile file = Fixtures.computing(folder, "i = C", "UNITS { C = " + definition + " }");
    assertThat(Fixtures.current(file, 0).value().value())
        .isCloseTo(expected, withinPercentage(1e-8));
  }

  @Test
  void describesAFile() {
    ModFile file = Fixtures.named("squid");
    assertThat(file.mechanism().name()).isEqualTo("squid");
    assertThat(file.mechanism().parameters())
        .extracting(Parameter::name, Parameter::defaultValue, Parameter::unit)
        .startsWith(tuple("gnabar", 0.12, Unit.S_PER_CM2))
        .hasSize(4);
    assertThat(file.ions()).containsExactly("na: reads ena; writes ina", "k: reads ek; writes ik");
    assertThat(file.notes()).anyMatch(note -> note.startsWith("TABLE is evaluated exactly"));
    assertThat(file.notes()).anyMatch(note -> note.contains("celsius in the file is ignored"));
    assertThat(Fixtures.named("markov").mechanism().parameters().get(1).unit().symbol())
        .isEqualTo("1/ms/mM");
    assertThat(Fixtures.named("depressing").mechanism()).isInstanceOf(PointMechanism.class);
  }

  @ParameterizedTest
  @CsvSource({"squid, m h n", "stepped, drive peak m", "depressing, g left last", "pool, free cai"})
  void onlyWhatMustPersistIsAState(String name, String states) {
    assertThat(Fixtures.named(name).mechanism().states())
        .extracting(State::name)
        .containsExactly(states.split(" "));
  }

  @Test
  void cnexpKeepsTheOrderOfItsStatements() throws IOException {
    ModFile file =
        Fixtures.written(
            folder,
            """
            NEURON { SUFFIX test }
            STATE { a b }
            BREAKPOINT { SOLVE s METHOD cnexp }
            DERIVATIVE s { a' = (1 - a) / 2  b' = a }
            """);
    double a = -Math.expm1(-Fixtures.DT / 2);
    assertThat(Fixtures.states(file, 0, 1).get("a")).isCloseTo(a, within(1e-15));
    assertThat(Fixtures.states(file, 0, 1).get("b")).isCloseTo(a * Fixtures.DT, within(1e-15));
  }

  @ParameterizedTest
  @CsvSource({"derivimplicit", "cnexp"})
  void aNonlinearEquationIsSolvedImplicitly(String method) throws IOException {
    ModFile file =
        Fixtures.written(
            folder,
            """
            NEURON { SUFFIX test }
            STATE { a }
            INITIAL { a = 1 }
            BREAKPOINT { SOLVE s METHOD %s }
            DERIVATIVE s { a' = -8 * a * a }
            """
                .formatted(method));
    assertThat(Fixtures.states(file, 0, 1).get("a"))
        .isCloseTo((Math.sqrt(1.8) - 1) / 0.4, within(1e-9));
  }

  @Test
  void schemesStartAndStayAtTheirSteadyState() {
    Map<String, Double> start = Fixtures.states(Fixtures.named("markov"), 0, 0);
    assertThat(start.get("O") / start.get("B")).isCloseTo(4, within(1e-6));
    assertThat(start.values().stream().mapToDouble(x -> x).sum()).isCloseTo(1, within(1e-14));
    assertThat(Fixtures.states(Fixtures.named("markov"), 0, 50).get("O"))
        .isCloseTo(start.get("O"), within(1e-8));
    assertThat(Fixtures.states(Fixtures.named("balance"), 0, 0).get("x"))
        .isCloseTo(1 / (1 + 1 / 0.3 + 0.5), within(1e-14));
  }

  @Test
  void readsWindowsLineEndsAndOldEncodings() throws IOException {
    String text = ": 5 \u00b5m\n" + Files.readString(Fixtures.folder().resolve("squid.mod"));
    Path file =
        Files.write(folder.resolve("a.mod"), text.replace("\n", "\r\n").getBytes(ISO_8859_1));
    assertThat(Fixtures.states(ModFile.read(file), -30, 3))
        .isEqualTo(Fixtures.states(Fixtures.named("squid"), -30, 3));
  }

  @Test
  void filesReadTogetherShareValencesButNotNames() throws IOException {
    Path user = Files.writeString(folder.resolve("a.mod"), "NEURON { SUFFIX a USEION x WRITE xi }");
    Files.writeString(folder.resolve("b.mod"), "NEURON { SUFFIX b USEION x READ xi VALENCE -2 }");
    assertThat(ModFile.readAll(List.of(folder, user)).get(0).mechanism().states().get(0).ion())
        .contains(new Ion("x", -2));
    Files.writeString(folder.resolve("c.mod"), "NEURON { SUFFIX a }");
    assertThatThrownBy(() -> ModFile.readAll(List.of(folder)))
        .hasMessageContaining("c.mod: the mechanism a is also in");
  }
}

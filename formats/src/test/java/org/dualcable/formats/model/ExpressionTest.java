package org.dualcable.formats.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.dualcable.formats.InputException;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Quantity;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpressionTest {
  private static double value(String text, String unit) {
    Scope scope = new Scope();
    Map.of("a", "2", "cm", "3", "g", "120 mS/cm2", "f", "10 Hz", "slope", "1 mS/cm2/mm")
        .forEach((name, given) -> scope.names.declare(name, scope.literal(at(given)), true));
    return scope
        .quantity(at(text), new Unit(unit))
        .value(name -> name.equals("distance") ? 50 : scope.evaluate(Quantity.named(name)));
  }

  private static Value at(String text) {
    return new Value(Path.of("m.toml"), 7, "key", text);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1 + 2 * 3 - 8 / 4 / 2             | 1        | 6
          -a^2 + 2^-1 + 2**3**2             | 1        | 508.5
          max(a, 3) * min(1, abs(-4))       | 1        | 3
          sqrt(8 * a) + log10(100) + cos(pi)| 1        | 5
          step(distance - 40) + step(-a)    | 1        | 1
          0.12 S/cm^2                       | S/cm2    | 0.12
          1.2 nS/µm²                        | mho/cm2  | 0.12
          1 ohm*m                           | ohm cm   | 100
          0.1 kΩ·cm                         | ohm-cm   | 100
          2 * cm                            | uF/cm2   | 6
          6/cm                              | 1        | 2
          (1 ms) * cm                       | ms       | 3
          -0.065 V                          | millivolt| -65
          50 nM                             | milli/liter | 5e-5
          500 /s                            | /ms      | 0.5
          2 1/uM/s                          | /mM-ms   | 2
          310.15 K                          | degC     | 37
          1 s + 5                           | ms       | 1005
          2 ms + a                          | s        | 0.004
          g / 2                             | mS/cm2   | 60
          a * g                             | mS/cm2   | 240
          a                                 | mS/cm2   | 2
          g * distance / 100                | mS/cm2   | 60
          g * (1 + distance^2 / 2500)       | S/cm2    | 0.24
          g * exp(-distance / 0.05 mm + 1)  | S/cm2    | 0.12
          g + slope * distance              | S/cm2    | 0.12005
          g * 1000 um2                      | uS       | 1.2
          1 / f                             | ms       | 100
          1 + f * 50 ms                     | 1        | 1.5
          10 mV / 2 Mohm                    | pA       | 5000
          """)
  void evaluatesInTheWantedUnit(String text, String unit, double expected) {
    assertThat(value(text, unit)).isCloseTo(expected, withinPercentage(1e-10));
  }

  @Test
  void aConvertedNumberIsTheSameDouble() {
    assertThat(value("36 mS/cm2", "S/cm2")).isEqualTo(0.036);
    assertThat(value("0.013 mS/cm2", "S/cm2")).isEqualTo(1.3e-5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          120 mV         | S/cm2  | wrong dimension
          0.5 * g        | mV     | wrong dimension
          1 ms           | 1      | wrong dimension
          1 mS           | ms     | wrong dimension
          a * slope      | S/cm2  | wrong dimension
          g + 1 mV       | S/cm2  | different dimensions
          exp(1 mV)      | 1      | without a unit
          1 furlong      | um     | unknown unit
          1 ms           | jiffy  | give a bare number
          100 ohm * cm   | ohm cm | may be a unit or a name
          2 a            | 1      | a * is missing
          0,5            | 1      | a point, not a comma
          (1 + 2         | 1      | at the end
          slop           | 1      | did you mean 'slope'
          epx(1)         | 1      | did you mean 'exp'
          1 / 0          | 1      | finite
          1e999 K        | degC   | finite
          uniform(0, 1)  | 1      | random numbers cannot be used here
          """)
  void refusesWithTheCause(String text, String unit, String cause) {
    assertThatThrownBy(() -> value(text, unit))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("m.toml:7: key")
        .hasMessageContaining(cause);
  }

  @Test
  void nestingAndLengthAreLimited() {
    assertThat(value("a+".repeat(990) + "a", "1")).isEqualTo(1982);
    assertThatThrownBy(() -> value("(".repeat(500), "1")).hasMessageContaining("nested");
    assertThatThrownBy(() -> value("a+".repeat(5000), "1")).hasMessageContaining("limited");
  }

  @Provide
  Arbitrary<List<String>> tokens() {
    return Arbitraries.of(
            "a",
            "g",
            "f",
            "distance",
            "2",
            "0",
            "1e308",
            ".",
            "(",
            ")",
            "+",
            "-",
            "*",
            "/",
            "^",
            ",",
            " ",
            " mV",
            "cm",
            " K",
            "%",
            "²",
            "exp(",
            "sqrt(",
            "max(",
            "normal(")
        .list()
        .ofMaxSize(9);
  }

  @Property(seed = "1", tries = 3000)
  void anyTextGivesAValueOrAClearError(@ForAll("tokens") List<String> tokens) {
    try {
      value(String.join("", tokens), "mV");
    } catch (InputException e) {
      assertThat(e).hasMessageStartingWith("m.toml:7: key");
    }
  }
}

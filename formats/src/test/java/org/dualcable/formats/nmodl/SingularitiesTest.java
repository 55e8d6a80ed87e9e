package org.dualcable.formats.nmodl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import org.dualcable.ad.Plain;
import org.dualcable.ad.internal.Slope;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SingularitiesTest {
  private static final double[] OFFSETS = {
    0, 1e-13, -1e-10, 9e-7, 1.1e-6, -1e-5, 9e-4, 1.1e-3, 0.1
  };

  @TempDir Path folder;

  /** Each is x / (exp(x / 10) - 1) with x = v + 40. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "i = (v + 40) / (exp((v + 40) / 10) - 1)",
        "i = 1 / (1 - exp(0.1 * v + 4)) * (-v - 40)",
        "i = x * exp(-x / k) / (1 - exp(-x / k))",
        "i = x * exp(-x / 20) / (exp(x / 20) - exp(-x / 20))",
        "i = 1 / ((exp(x / 10) - 1) / x)",
        "if (fabs(x / k) < 1e-6) { i = k * (1 + x / k / 2) } else { i = x / (exp(x / k) - 1) }",
        "if (fabs(x) > 1e-6) { i = x / (exp(x / k) - 1) } else { i = k }",
        "if (fabs(x) <= tiny) { i = k } else { i = x / (exp(x / k) - 1) }",
        "if (x > -1e-4 && x < 1e-4) { i = k } else { i = x / (exp(x / k) - 1) }",
        "if (v < -40.0001 || v > -39.9999) { i = x / (exp(x / k) - 1) } else { i = k }",
        "if (x * x < 1e-12) { i = k } else { i = x / (exp(x / k) - 1) }",
        "if (v == -40) { i = k } else { i = x / (exp(x / k) - 1) }",
        "if (fabs(1 - exp(x / k)) < 1e-6) { i = k } else { i = x / (exp(x / k) - 1) }",
        "if (v == -40) { v = v + 0.0001 }  i = (v + 40) / (exp((v + 40) / k) - 1)",
        "if (v == -40) { v = -40.0001 }  i = (v + 40) / (exp((v + 40) / k) - 1)",
        "if (fabs(x) < 1e-6) { x = 1e-6 }  i = x / (exp(x / k) - 1)",
        "if (fabs(x) < 1e-6) { i = k } else { i = x / (2.718281828459045^(x / k) - 1) }",
        "if (fabs(x) < 1e-6) { i = k } else { i = (k * v + k * 40) / (k * exp(x / k) - k) }"
      })
  void guardedRatesHaveTheRightSlope(String statements) throws IOException {
    ModFile file =
        Fixtures.computing(
            folder, "x = v + 40  " + statements, "PARAMETER { k = 10  tiny = 1e-5 }");
    for (double x : OFFSETS) {
      Slope<Plain> rate = Fixtures.current(file, x - 40);
      assertThat(rate.value().value())
          .as("value at %s", x)
          .isCloseTo(10 - x / 2 + x * x / 120, within(6e-5));
      assertThat(rate.slope().value()).as("slope at %s", x).isCloseTo(-0.5 + x / 60, within(3e-5));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          if (fabs(v) < 1e-6) { i = 7 } else { i = 1 / v }
          if (fabs(v) < 1e-6) { i = 7 } else { i = 1 / (v * v) }
          x = exp(v - 9)  if (fabs(x) < 1e-3) { x = 1e-3 }  i = 7000 * x
          if (fabs(exp(v - 9)) < 1e-3) { i = 7 } else { i = 1 / (2 + exp(v)) }
          if (v == 0) { i = 7 } else { i = v }
          if (fabs(v) < 5) { i = 7 } else { i = v / (exp(v) - 1) }
          """)
  void otherChoicesStayAsWritten(String statements) throws IOException {
    assertThat(Fixtures.current(Fixtures.computing(folder, statements, ""), 0).value().value())
        .isEqualTo(7);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1 / (1 + exp(v))", "v / (2 + 3 * exp(v))", "1 / (exp(v) + exp(-v))"})
  void overflowLeavesNoNaN(String expression) throws IOException {
    Slope<Plain> rate = Fixtures.current(Fixtures.computing(folder, "i = " + expression, ""), 710);
    assertThat(rate.value().value()).isCloseTo(0, within(1e-290));
    assertThat(rate.slope().value()).isCloseTo(0, within(1e-290));
  }
}

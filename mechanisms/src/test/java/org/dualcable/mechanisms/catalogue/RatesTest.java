package org.dualcable.mechanisms.catalogue;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.mechanisms.internal.check.ClampCurves;
import org.dualcable.mechanisms.internal.check.Conditions;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/**
 * Pins the constants of the squid, olive and cortical channels. The table was computed apart from
 * this code, from each class's documented equations, at 22 °C and the default parameters.
 */
class RatesTest {
  private static final Map<String, List<ClampCurves.Steady>> CURVES = new HashMap<>();

  @ParameterizedTest
  @CsvFileSource(resources = "rates.csv", numLinesToSkip = 1)
  void aChannelHasItsTabulatedRates(
      String name, int voltage, String state, Double steady, Double tau, double current) {
    ClampCurves.Steady found =
        CURVES
            .computeIfAbsent(
                name, key -> new ClampCurves(Conditions.of(Catalogue.get(key))).byVoltage())
            .get(voltage + 120);
    assertThat(found.current().value()).isCloseTo(current, withinPercentage(1e-5));
    if (state != null) {
      assertThat(found.states().get(state).value()).isCloseTo(steady, withinPercentage(1e-5));
      assertThat(found.taus().get(state).value()).isCloseTo(tau, withinPercentage(1e-5));
    }
  }
}

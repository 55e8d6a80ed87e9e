package org.dualcable.mechanisms.catalogue;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.dualcable.ad.Dual;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.internal.Dynamics;
import org.dualcable.mechanisms.internal.Profile;
import org.dualcable.mechanisms.internal.Surroundings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.aggregator.ArgumentsAccessor;
import org.junit.jupiter.params.provider.CsvFileSource;

class HayChannelsTest {
  private static final double DT = 0.01;
  private static final Dual ZERO = Dual.zero(1);
  private static final double CALCIUM_CURRENT = -0.002;
  private static final Map<Ion, Integer> REVERSALS = Map.of(Ion.NA, 50, Ion.K, -85, Ion.CA, 120);

  private static Dual number(double value) {
    return ZERO.constant(value);
  }

  private static Surroundings<Dual> clamped(Mechanism mechanism, double voltage, double calcium) {
    return (signal, which) ->
        number(
            switch (signal) {
              case VOLTAGE -> voltage;
              case DT -> DT;
              case INSIDE -> calcium;
              case REVERSAL -> REVERSALS.getOrDefault((Ion) which, 0);
              case TOTAL_CURRENT -> CALCIUM_CURRENT;
              case PARAMETER -> {
                Parameter parameter = mechanism.parameters().get((Integer) which);
                yield parameter.name().equals("gbar") ? 1 : parameter.defaultValue();
              }
              default -> Double.NaN;
            });
  }

  /** From x(dt) = steady + (x(0) - steady) exp(-dt / tau). */
  private static double timeConstant(double before, double after, double steady) {
    return -DT / Math.log((after - steady) / (before - steady));
  }

  @ParameterizedTest(name = "{0} at {1} mV and {2} mM")
  @CsvFileSource(resources = "hay-rates.csv")
  void matchesTheTableOfRates(ArgumentsAccessor row) {
    Mechanism channel = Catalogue.get(row.getString(0));
    Surroundings<Dual> around = clamped(channel, row.getDouble(1), row.getDouble(2));
    Dynamics dynamics = new Dynamics(channel);
    List<Dual> steady = dynamics.initial(around, Map.of());
    List<Dual> stepped = dynamics.advance(around, Collections.nCopies(steady.size(), number(2)));

    assertThat(row.size()).isEqualTo(4 + 2 * steady.size());
    assertThat(dynamics.currents(around, steady).total().value())
        .isCloseTo(row.getDouble(3), withinPercentage(1e-4));
    for (int i = 0; i < steady.size(); i++) {
      assertThat(steady.get(i).value()).isCloseTo(row.getDouble(4 + 2 * i), withinPercentage(1e-4));
      assertThat(timeConstant(2, stepped.get(i).value(), steady.get(i).value()))
          .isCloseTo(row.getDouble(5 + 2 * i), withinPercentage(1e-4));
    }
  }

  @Test
  void thePoolRelaxesToWhereRemovalBalancesInflux() {
    Mechanism pool = Catalogue.get("hay_ca");
    double after =
        new Dynamics(pool).advance(clamped(pool, -65, 0), List.of(number(5e-5))).get(0).value();
    // 5% of 0.002 mA/cm² into a shell of 0.1 µm is 5.18213e-5 mM/ms.
    double steady = 1e-4 + 80 * 5.18213e-5;
    assertThat(timeConstant(5e-5, after, steady)).isCloseTo(80, withinPercentage(1e-3));
  }

  @Test
  void calciumFollowsNeuronsRuleForNernst() {
    assertThat(new Profile(Catalogue.get("hay_ca")).nernstIons()).containsExactly(Ion.CA);
    assertThat(new Profile(Catalogue.get("hay_ca_hva")).nernstIons()).containsExactly(Ion.CA);
    assertThat(new Profile(Catalogue.get("hay_sk")).concentrationIons()).containsExactly(Ion.CA);
  }
}

package org.dualcable.mechanisms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.Stream;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.catalogue.Catalogue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MechanismCheckTest {
  static Stream<String> catalogue() {
    return Catalogue.all().stream().map(Mechanism::name);
  }

  @ParameterizedTest
  @MethodSource("catalogue")
  void everyBuiltInMechanismPasses(String name) {
    assertThatCode(() -> MechanismCheck.verify(Catalogue.get(name))).doesNotThrowAnyException();
    assertThat(MechanismCheck.warnings(Catalogue.get(name))).isEmpty();
  }

  static final class Unguarded extends Mechanism {
    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T x = m.voltage().add(40);
      m.current(x.div(x.div(10).expm1()));
    }
  }

  @Test
  void namesTheVoltageOfARemovableSingularity() {
    assertThatThrownBy(() -> MechanismCheck.verify(new Unguarded()))
        .isInstanceOf(AssertionError.class)
        .hasMessageContainingAll("unguarded at -40.0 mV", "current is NaN", "exprelr");
  }

  static final class FlatGuard extends Mechanism {
    final State n = state("n");

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T x = m.voltage().add(40).div(10);
      m.gate(n, x.abs().sub(1e-9).select(x.div(x.expm1()), m.constant(1)), m.constant(1));
    }
  }

  @Test
  void findsAGuardWithTheRightValueAndTheWrongSlope() {
    assertThatThrownBy(() -> MechanismCheck.verify(new FlatGuard()))
        .hasMessageContainingAll("flat_guard at -40.0 mV", "d(initial n)/d(voltage)");
  }

  static final class Piecewise extends Mechanism {
    final State h = state("h");

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T v = m.voltage();
      T tau = v.add(80).select(v.div(-10).exp().add(28), v.add(467).div(66.6).exp());
      m.current(m.relax(h, v.add(81).div(-4).sigmoid(), tau).mul(v.max(-50)));
    }
  }

  @Test
  void acceptsJumpsAndKinksThatTheAuthorMeant() {
    assertThatCode(() -> MechanismCheck.verify(new Piecewise())).doesNotThrowAnyException();
  }
}

package org.dualcable.ad;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.ad.internal.Slope;
import org.junit.jupiter.api.Test;

class CustomFunctionTest {
  /** sin(x + quarters π/2), whose rule needs another of its kind. It notes what it is asked. */
  private record Wave(int quarters, List<Double> asked) implements CustomFunction {
    Wave(int quarters) {
      this(quarters, new ArrayList<>());
    }

    @Override
    public double value(double... x) {
      asked.add(x[0]);
      return Math.sin(x[0] + quarters * Math.PI / 2);
    }

    @Override
    public <T extends Real<T>> List<T> partials(List<T> x, T value) {
      return List.of(new Wave(quarters + 1).apply(x));
    }
  }

  private static <T extends Real<T>> T custom(List<T> x) {
    return RealContract.RADIUS.apply(List.of(new Wave(0).of(x.get(0).mul(x.get(1))), x.get(1)));
  }

  private static <T extends Real<T>> T builtIn(List<T> x) {
    return x.get(0).mul(x.get(1)).sin().hypot(x.get(1));
  }

  @Test
  void aFirstOrderRuleGivesEveryOrder() {
    assertThat(custom(Taylor.variables(4, 0.7, 1.3)).structure().getAllDerivatives())
        .containsExactly(
            builtIn(Taylor.variables(4, 0.7, 1.3)).structure().getAllDerivatives(), within(1e-12));
  }

  @Test
  void aSlopeThroughItCarriesDerivativesOfItsOwn() {
    List<Dual> x = Dual.variables(0.7, 1.3);
    Dual slope = custom(List.of(Slope.variable(x.get(0)), Slope.fixed(x.get(1)))).slope();
    assertThat(slope.partials())
        .containsExactly(
            Derivatives.hessian(CustomFunctionTest::builtIn, 0.7, 1.3)[0], within(1e-14));
  }

  @Test
  void compiledCodeAsksForItsOwnFunctionAtItsOwnPointsAlone() {
    int points = 203;
    for (int quarters = 0; quarters < 2; quarters++) {
      Wave wave = new Wave(quarters);
      CompiledFunction compiled = CompiledFunction.of(wave.asVector(), 1, points);
      for (int point = 0; point < points; point++) {
        compiled.set(point, 1 + point);
      }
      compiled.evaluate();
      assertThat(wave.asked()).hasSize(points).doesNotHaveDuplicates().doesNotContain(0.0);
      assertThat(compiled.partial(points - 1, 0, 0))
          .isCloseTo(quarters == 0 ? Math.cos(points) : -Math.sin(points), within(1e-13));
    }
  }

  @Test
  void aRuleForTheWrongNumberOfArgumentsIsRefused() {
    assertThatThrownBy(() -> Derivatives.gradient(new Wave(0), 1, 2))
        .hasMessageContaining("given 2 arguments, but has partials for 1");
  }
}

package org.dualcable.ad;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;

class SolveTest {
  /** Lambert's W: w exp(w) = p. */
  private static <T extends Real<T>> T lambert(List<T> x) {
    return x.get(0).mul(x.get(0).exp()).sub(x.get(1));
  }

  /** The polar coordinates of a point, of which the radius is in other units than the angle. */
  private static <T extends Real<T>> List<T> polar(List<T> x) {
    T radius = x.get(0).mul(1e3);
    return List.of(
        radius.mul(x.get(1).cos()).sub(x.get(2)),
        radius.mul(x.get(1).sin()).sub(x.get(3)).mul(1e9));
  }

  private static <T extends Real<T>> List<T> explicitPolar(List<T> p) {
    return List.of(p.get(0).hypot(p.get(1)).div(1e3), p.get(1).atan2(p.get(0)));
  }

  private static <T extends Real<T>> List<T> twoByTwo(List<T> x) {
    return Solve.linear(List.of(x.subList(0, 2), x.subList(2, 4)), x.subList(4, 6));
  }

  private static <T extends Real<T>> List<T> cramer(List<T> x) {
    T determinant = x.get(0).mul(x.get(3)).sub(x.get(1).mul(x.get(2)));
    return List.of(
        x.get(4).mul(x.get(3)).sub(x.get(1).mul(x.get(5))).div(determinant),
        x.get(0).mul(x.get(5)).sub(x.get(4).mul(x.get(2))).div(determinant));
  }

  private static <T extends Real<T>> T pole(List<T> x) {
    return x.get(0).sub(x.get(1)).divInto(1);
  }

  private static <T extends Real<T>> T tinyLine(List<T> x) {
    return x.get(0).sub(x.get(1)).mul(1e-200);
  }

  private static void assertSameFunction(
      VectorFunction actual, VectorFunction wanted, double... x) {
    CompiledFunction compiled = CompiledFunction.of(actual, x.length, 1);
    compiled.set(0, x);
    compiled.evaluate();
    List<Dual> duals = actual.apply(Dual.variables(x));
    List<Taylor> series = actual.apply(Taylor.variables(2, x));
    List<Taylor> expected = wanted.apply(Taylor.variables(2, x));
    for (int output = 0; output < expected.size(); output++) {
      Taylor y = expected.get(output);
      assertThat(new double[] {duals.get(output).value(), compiled.value(0, output)})
          .containsOnly(new double[] {y.value()}, within(1e-14));
      for (int i = 0; i < x.length; i++) {
        assertThat(new double[] {duals.get(output).partial(i), compiled.partial(0, output, i)})
            .containsOnly(new double[] {y.partial(i)}, within(1e-13));
      }
      assertThat(series.get(output).structure().getAllDerivatives())
          .containsExactly(y.structure().getAllDerivatives(), within(1e-12));
    }
  }

  @Test
  void aLinearSolveIsCramersRuleEvenWhereTheFirstPivotIsZeroOrTiny() {
    for (double corner : new double[] {5, 0, 1e-18}) {
      assertSameFunction(SolveTest::twoByTwo, SolveTest::cramer, corner, 2, -3, 1, 4, 7);
    }
  }

  @Test
  void aLinearSolveRefusesAMatrixOfAnotherShape() {
    assertThatThrownBy(() -> Solve.linear(List.of(Plain.listOf(1, 2)), Plain.listOf(1)))
        .hasMessageContaining("needs 1 rows of 1");
  }

  @Test
  void aRootHasTheSeriesOfLambertsFunction() {
    Taylor w = Solve.root(SolveTest::lambert, -0.5, 3).apply(Taylor.variables(4, 0));
    // The n-th derivative at 0 is (-n)^(n - 1).
    assertThat(w.structure().getAllDerivatives())
        .containsExactly(new double[] {0, 1, -2, 9, -64}, within(1e-12));
  }

  @Test
  void aRootsDerivativeHoldsAtTheEndOfItsInterval() {
    Dual w = Solve.root(SolveTest::lambert, 0, 3).apply(Dual.variables(0));
    assertThat(w.partial(0)).isEqualTo(1);
  }

  @Test
  void theRootOfASystemIsItsExplicitSolution() {
    assertSameFunction(Solve.roots(SolveTest::polar, 1e-3, 0.1), SolveTest::explicitPolar, 3, 4);
  }

  @Test
  void aRootDoesNotDependOnTheEquationsSize() {
    assertThat(Solve.root(SolveTest::tinyLine, 0, 1).apply(Plain.listOf(0.3)).value())
        .isCloseTo(0.3, within(1e-15));
  }

  @Test
  void whereThereIsNoRootTheValueAndTheSlopeAreNotANumber() {
    ScalarFunction lambert = SolveTest::lambert;
    for (Dual none :
        List.of(
            Solve.root(lambert, 0, 1).apply(Dual.variables(50)),
            Solve.root(SolveTest::tinyLine, 0, 1).apply(Dual.variables(50)),
            Solve.root(SolveTest::pole, 0, 1).apply(Dual.variables(0.3)),
            Solve.roots(lambert.asVector(), 1).apply(Dual.variables(-1)).get(0))) {
      assertThat(none.value()).isNaN();
      assertThat(none.partial(0)).isNaN();
    }
  }
}

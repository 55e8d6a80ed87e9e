package org.dualcable.ad;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.dualcable.ad.internal.Slope;
import org.junit.jupiter.api.Test;

class DerivativesTest {
  private static <T extends Real<T>> List<T> productAndSum(List<T> x) {
    return List.of(x.get(0).mul(x.get(1)), x.get(0).add(x.get(1)));
  }

  @Test
  void oneCallGivesTheValuesAndTheJacobian() {
    ValueAndJacobian at = Derivatives.valueAndJacobian(DerivativesTest::productAndSum, 2, 5);
    assertThat(at.values()).containsExactly(10, 7);
    assertThat(at.jacobian()).isDeepEqualTo(new double[][] {{5, 2}, {1, 1}});
  }

  @Test
  void aProductWithTheJacobianFollowsOneDirection() {
    double[] x = {2, 5};
    assertThat(
            Derivatives.jacobianVectorProduct(
                DerivativesTest::productAndSum, x, new double[] {3, -1}))
        .containsExactly(13, 2);
  }

  static <T extends Real<T>> T rosenbrock(List<T> x) {
    return x.get(0).subFrom(1).pow(2).add(x.get(1).sub(x.get(0).pow(2)).pow(2).mul(100));
  }

  static <T extends Real<T>> List<T> polar(List<T> x) {
    return List.of(x.get(0).mul(x.get(1).cos()), x.get(0).mul(x.get(1).sin()));
  }

  static <T extends Real<T>> T exprelr(List<T> x) {
    return x.get(0).exprelr();
  }

  @Test
  void gradientJacobianAndHessian() {
    assertThat(Derivatives.gradient(DerivativesTest::rosenbrock, 2, 3)).containsExactly(802, -200);
    assertThat(Derivatives.hessian(DerivativesTest::rosenbrock, 2, 3))
        .isDeepEqualTo(new double[][] {{3602, -800}, {-800, 200}});
    assertThat(Derivatives.jacobian(DerivativesTest::polar, 2, 0))
        .isDeepEqualTo(new double[][] {{1, 0}, {0, 2}});
  }

  @Test
  void aSlopeOfExprelrHasTheRightDerivativeOnBothSidesOfItsSeries() {
    for (double x : new double[] {0, 1e-9, 0.0999, 0.1001, -0.0999, -0.1001, 0.49, 0.51, -3, 30}) {
      double second = Slope.variable(Dual.variables(x).get(0)).exprelr().slope().partial(0);
      assertThat(second)
          .isCloseTo(Derivatives.hessian(DerivativesTest::exprelr, x)[0][0], within(1e-13));
    }
  }

  @Test
  void nestedSlopesAreNotConfused() {
    Slope<Plain> x = Slope.variable(Plain.of(1));
    Slope<Plain> byY = Slope.fixed(x).add(Slope.variable(x.constant(1))).slope();
    assertThat(x.mul(byY).slope().value()).isEqualTo(1);
  }

  @Test
  void theCheckPassesRightDerivatives() {
    assertThatCode(() -> GradientCheck.standard().verify(DerivativesTest::rosenbrock, 1, 1))
        .doesNotThrowAnyException();
  }

  @Test
  void theCheckSaysWhichPartialIsOffAndByHowMuch() {
    GradientCheck check = GradientCheck.standard().withNames(List.of("a", "b"), List.of("product"));
    assertThatThrownBy(
            () ->
                check.verifyJacobian(
                    x -> new double[] {x[0] * x[1]}, new double[][] {{3, 2.0002}}, 2, 3))
        .isInstanceOf(AssertionError.class)
        .hasMessageContainingAll(
            "d(product)/d(b) at b = 3.0 is 2.0002", "give 2.0000", "off by 0.00010")
        .hasMessageNotContaining("d(a)");
  }

  @Test
  void theCheckFailsWhatIsNotANumber() {
    assertThatThrownBy(
            () -> GradientCheck.standard().verifyJacobian(x -> x, new double[][] {{Double.NaN}}, 2))
        .hasMessageContaining("is NaN");
  }
}

package org.dualcable.ad;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.Field;
import org.apache.commons.math3.RealFieldElement;
import org.apache.commons.math3.analysis.differentiation.DerivativeStructure;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.apache.commons.math3.fitting.leastsquares.LevenbergMarquardtOptimizer;
import org.apache.commons.math3.linear.Array2DRowFieldMatrix;
import org.apache.commons.math3.linear.FieldLUDecomposition;
import org.apache.commons.math3.ode.FieldExpandableODE;
import org.apache.commons.math3.ode.FieldODEState;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853FieldIntegrator;
import org.junit.jupiter.api.Test;

class CommonsMathTest {
  private static <T extends Real<T>> List<T> decay(List<T> p) {
    return IntStream.range(0, 6).mapToObj(t -> p.get(1).mul(-t).exp().mul(p.get(0))).toList();
  }

  /** y' = -k t y. */
  private static <T extends Real<T>> List<T> rates(List<T> x) {
    return List.of(x.get(0).mul(x.get(1)).mul(x.get(2)).neg());
  }

  @Test
  void leastSquaresRecoversADecay() {
    var problem =
        new LeastSquaresBuilder()
            .model(CommonsMath.leastSquaresModel(CommonsMathTest::decay))
            .target(IntStream.range(0, 6).mapToDouble(t -> 3 * Math.exp(-0.4 * t)).toArray())
            .start(new double[] {1, 1})
            .maxEvaluations(20)
            .maxIterations(20)
            .build();
    assertThat(new LevenbergMarquardtOptimizer().optimize(problem).getPoint().toArray())
        .containsExactly(new double[] {3, 0.4}, within(1e-10));
  }

  @Test
  void anIntegratorCarriesDerivativesByTheStartAndAParameter() {
    List<Dual> x = Dual.variables(3, 0.4);
    FieldDual[] start = FieldDual.arrayOf(x.subList(0, 1));
    Field<FieldDual> field = start[0].getField();
    var equations = CommonsMath.differentialEquations(CommonsMathTest::rates, 1, x.subList(1, 2));
    FieldDual[] end =
        new DormandPrince853FieldIntegrator<>(field, 1e-8, 1, 1e-12, 1e-12)
            .integrate(
                new FieldExpandableODE<>(equations),
                new FieldODEState<>(field.getZero(), start),
                field.getOne().multiply(2))
            .getState();
    assertThat(end[0].dual().partials())
        .containsExactly(new double[] {Math.exp(-0.8), -6 * Math.exp(-0.8)}, within(1e-9));
  }

  @Test
  void aDecompositionPassesOverAPivotThatIsZeroButVaries() {
    List<Dual> x = Dual.variables(0, 2, 3, 5);
    FieldDual[][] rows = {FieldDual.arrayOf(x.subList(0, 2)), FieldDual.arrayOf(x.subList(2, 4))};
    FieldDual determinant =
        new FieldLUDecomposition<>(new Array2DRowFieldMatrix<>(rows)).getDeterminant();
    assertThat(determinant.dual().partials())
        .containsExactly(new double[] {5, -3, -2, 0}, within(1e-15));
  }

  @Test
  void everyOperationAgreesWithDerivativeStructure() throws ReflectiveOperationException {
    int compared = 0;
    for (double x : new double[] {-0.6, 0.3, 1.7}) {
      FieldDual[] ours = FieldDual.arrayOf(Dual.variables(x, -0.8));
      DerivativeStructure[] theirs = {
        new DerivativeStructure(2, 1, 0, x), new DerivativeStructure(2, 1, 1, -0.8)
      };
      for (Method method : RealFieldElement.class.getMethods()) {
        if (method.invoke(theirs[0], arguments(method, theirs)) instanceof DerivativeStructure y
            && Arrays.stream(y.getAllDerivatives()).allMatch(Double::isFinite)) {
          Dual found = ((FieldDual) method.invoke(ours[0], arguments(method, ours))).dual();
          assertThat(new double[] {found.value(), found.partial(0), found.partial(1)})
              .as("%s at %s", method, x)
              .containsExactly(y.getAllDerivatives(), within(1e-13));
          compared++;
        }
      }
    }
    assertThat(compared).isGreaterThan(130);
  }

  private static Object[] arguments(Method method, Object[] numbers) {
    Object[] arguments = new Object[method.getParameterCount()];
    for (int i = 0; i < arguments.length; i++) {
      arguments[i] =
          switch (method.getParameterTypes()[i].getSimpleName()) {
            case "int" -> 3;
            case "double" -> -0.45 + i;
            case "double[]" -> new double[] {2, -7};
            case "Object[]" -> numbers;
            default -> numbers[(i + 1) % 3 % 2];
          };
    }
    return arguments;
  }
}

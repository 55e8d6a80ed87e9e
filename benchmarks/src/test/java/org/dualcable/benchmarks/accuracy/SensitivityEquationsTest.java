package org.dualcable.benchmarks.accuracy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.Stream;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Integrator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class SensitivityEquationsTest {
  static Stream<Arguments> cases() {
    return Stream.of(SealedCylinder.PASSIVE, SealedCylinder.AXON)
        .flatMap(
            cable ->
                Stream.of(
                    Arguments.of(cable, Integrator.BACKWARD_EULER, 1),
                    Arguments.of(cable, Integrator.CRANK_NICOLSON, 2)));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void compiledSensitivitiesConvergeAtTheIntegratorsOrder(
      SealedCylinder cable, Integrator integrator, int order) {
    assertOrder(cable, integrator, Backend.COMPILED, order);
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("cases")
  void soDoThoseOfDualObjects(SealedCylinder cable, Integrator integrator, int order) {
    assertOrder(cable, integrator, Backend.DUAL, order);
  }

  @Test
  void theReferenceIsFarMoreAccurateThanWhatItJudges() {
    Solution tight =
        SensitivityEquations.solve(SealedCylinder.AXON, Convergence.REFERENCE_TOLERANCE);
    assertThat(SensitivityEquations.solve(SealedCylinder.AXON, 1e-10).sensitivityError(tight))
        .isLessThan(1e-8);
  }

  @Test
  void theSpikeReachesTheFarEnd() {
    Solution axon = SensitivityEquations.solve(SealedCylinder.AXON, 1e-6);
    assertThat(Arrays.stream(axon.values(SealedCylinder.COMPARTMENTS - 1)).max().orElseThrow())
        .isGreaterThan(20);
  }

  @Test
  void backEndsAgreeMoreCloselyThanDifferencesAtTheirBestSteps() {
    MethodComparison methods = new MethodComparison();
    Solution compiled = methods.automatic(Backend.COMPILED).solver().get();
    assertThat(error(methods.automatic(Backend.DUAL), compiled)).isLessThan(1e-10);
    assertThat(error(methods.automatic(Backend.DERIVATIVE_STRUCTURE), compiled)).isLessThan(1e-10);
    assertThat(error(methods.differences(Differences.CENTRAL, 1e-5), compiled))
        .isBetween(1e-9, 1e-6);
    assertThat(error(methods.differences(Differences.FORWARD, 1e-6), compiled))
        .isBetween(1e-6, 1e-4);
  }

  private static double error(MethodComparison.Method method, Solution reference) {
    return method.solver().get().sensitivityError(reference);
  }

  private static void assertOrder(
      SealedCylinder cable, Integrator integrator, Backend backend, int order) {
    Solution reference = SensitivityEquations.solve(cable, Convergence.REFERENCE_TOLERANCE);
    Convergence convergence = new Convergence(cable, reference, integrator, backend);
    for (int parameter = 0; parameter < reference.parameters(); parameter++) {
      assertThat(Convergence.slope(convergence.errors(parameter)))
          .as("the slope for parameter %d", parameter)
          .isCloseTo(order, within(0.05));
    }
  }
}

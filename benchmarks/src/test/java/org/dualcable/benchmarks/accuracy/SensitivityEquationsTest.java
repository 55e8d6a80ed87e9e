package org.dualcable.benchmarks.accuracy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualcable.solver.Accuracy;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.reference.ReferenceRun;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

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

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theEquationsThatAreAssembledForAnyModelAreThoseDerivedByHand(boolean isActive) {
    SealedCylinder cable = isActive ? SealedCylinder.AXON : SealedCylinder.PASSIVE;
    Solution byHand = SensitivityEquations.solve(cable, Convergence.REFERENCE_TOLERANCE);
    double interval = SealedCylinder.SAMPLE_INTERVAL;
    Solution assembled =
        new Solution(byHand.probes(), byHand.parameters(), SealedCylinder.DURATION, interval);
    ReferenceRun.run(
        cable.model(),
        SealedCylinder.settings(interval, Integrator.BACKWARD_EULER),
        IntStream.range(0, byHand.samples()).mapToDouble(i -> i * interval).toArray(),
        1e-6,
        10_000,
        (time, values, sensitivities) -> {
          int sample = (int) Math.round(time / interval);
          for (int probe = 0; probe < values.length; probe++) {
            assembled.values(probe)[sample] = values[probe];
            for (int p = 0; p < byHand.parameters(); p++) {
              assembled.sensitivities(probe, p)[sample] = sensitivities[probe][p];
            }
          }
        });
    assertThat(assembled.valueError(byHand)).isLessThan(1e-6);
    assertThat(assembled.sensitivityError(byHand)).isLessThan(2e-6);
  }

  @Tag("slow")
  @Test
  void backEndsAgreeMoreCloselyThanDifferencesAtTheirBestSteps() {
    RunSettings settings = SealedCylinder.settings(0.025, Integrator.BACKWARD_EULER);
    Accuracy accuracy = Accuracy.of(SealedCylinder.AXON.model(), settings);
    Function<String, DoubleStream> errors =
        method ->
            accuracy.derivatives().stream()
                .filter(row -> row.method().startsWith(method))
                .mapToDouble(Accuracy.Row::differentiationError);
    assertThat(errors.apply("back end").max().orElseThrow()).isLessThan(1e-10);
    assertThat(errors.apply("central").min().orElseThrow()).isBetween(1e-9, 1e-5);
    assertThat(errors.apply("forward").min().orElseThrow()).isBetween(1e-6, 1e-4);
    assertThat(accuracy.sensitivityOrders().get("crank-nicolson")).isCloseTo(2, within(0.05));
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

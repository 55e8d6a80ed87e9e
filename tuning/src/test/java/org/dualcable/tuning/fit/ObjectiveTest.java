package org.dualcable.tuning.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.dualcable.ad.Dual;
import org.dualcable.ad.Real;
import org.dualcable.solver.RunSettings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ObjectiveTest {
  /** Each partial, times its parameter, against a central difference over a relative change. */
  static void assertGradient(FitProblem problem, double[] values, double change, double tolerance) {
    Objective objective = Objective.of(problem);
    Dual loss = objective.gradient(values);
    assertThat(loss.value()).isPositive().isEqualTo(objective.loss(values));
    double largest = 0;
    for (int i = 0; i < values.length; i++) {
      largest = Math.max(largest, Math.abs(loss.partial(i) * values[i]));
    }
    assertThat(largest).isPositive();
    for (int i = 0; i < values.length; i++) {
      double[] above = values.clone();
      double[] below = values.clone();
      above[i] *= 1 + change;
      below[i] *= 1 - change;
      double difference = (objective.loss(above) - objective.loss(below)) / (2 * change);
      assertThat(loss.partial(i) * values[i]).isCloseTo(difference, within(tolerance * largest));
    }
  }

  private static final double[] NEAR_SQUID = {0.125, 0.035, 3.2e-4, -55, 1.03};

  @ParameterizedTest
  @EnumSource(Feature.class)
  void everyFeatureHasTheSlopeOfItsSecant(Feature feature) {
    FitProblem problem =
        Synthetic.squid().converged().problem(0, target -> target.withFeature(feature));
    assertGradient(problem, NEAR_SQUID, 0.002, 0.03);
  }

  @ParameterizedTest
  @EnumSource(Feature.class)
  void onFixedStepsEveryFeatureHasItsExactGradient(Feature feature) {
    assertGradient(
        Synthetic.squid().problem(0, target -> target.withFeature(feature)),
        NEAR_SQUID,
        1e-7,
        1e-5);
  }

  @Test
  void soHaveTheUsersLossesWindowsWeightsAndSettling() {
    FitProblem problem =
        Synthetic.squid()
            .problem(
                0,
                target ->
                    target
                        .withResidual(ObjectiveTest::softened)
                        .withLoss(FitterTest::meanAbsoluteError)
                        .withWeight(2)
                        .withWindow(0, 12)
                        .withWindow(40, 60));
    RunSettings settling = problem.settings().withSettling(20);
    assertGradient(
        FitProblem.of(problem.model(), settling, problem.sweeps()), NEAR_SQUID, 1e-7, 1e-5);
  }

  private static <T extends Real<T>> T softened(double time, T model, double data) {
    return model.sub(data).div(10).tanh().mul(1 + time / 100);
  }

  @Test
  void residualsAndJacobianGiveTheLossAndItsGradient() {
    Objective objective =
        Objective.of(
            Synthetic.squid()
                .problem(
                    0,
                    target -> target.withFeature(Feature.TRACE).withFeature(Feature.SPIKE_TIMES)),
            2);
    Residuals residuals = objective.residuals(NEAR_SQUID);
    Dual loss = objective.gradient(NEAR_SQUID);
    double[] values = residuals.values();
    assertThat(Arrays.stream(values).map(r -> r * r).sum())
        .isCloseTo(loss.value(), withinPercentage(1e-9));
    double slope =
        IntStream.range(0, values.length)
            .mapToDouble(i -> 2 * values[i] * residuals.jacobian()[i][1])
            .sum();
    assertThat(slope).isCloseTo(loss.partial(1), withinPercentage(1e-7));
    assertThat(objective.residuals(0.01, 0.036, 3e-4, -54, 1).values()).hasSameSizeAs(values);
  }

  @Test
  void aPerfectFitHasAZeroGradient() {
    FitProblem problem = Synthetic.passive().withNoise(0).problem(0);
    assertThat(Objective.of(problem).gradient(problem.start()).partials()).containsOnly(0);
  }

  @Test
  void weightsAndWindowsChooseWhatCounts() {
    Synthetic passive = Synthetic.passive().withNoise(0);
    Target exact = passive.problem(0).sweeps().get(0).targets().get(0);
    double[] spoilt = exact.values();
    Arrays.setAll(spoilt, i -> spoilt[i] + (i <= 100 ? 2 : 50));
    Target early = Target.of("v", exact.times(), spoilt).withWindow(0, 50).withWeight(3);
    FitSweep sweep = FitSweep.of("both", exact.withWindow(0, 50), early).with("amplitude", -0.05);
    FitProblem problem = FitProblem.of(passive.truth(), passive.settings(), List.of(sweep));
    assertThat(Objective.of(problem).loss(problem.start())).isCloseTo(0.75 * 4, within(1e-9));
  }

  @Test
  void settlingBringsTheModelToRestBeforeTimeZero() {
    FitProblem problem = Synthetic.passive().problem(0);
    FitProblem settled =
        FitProblem.of(problem.model(), problem.settings().withSettling(200), problem.sweeps());
    double[] trace = Objective.of(settled).compare(problem.start()).get(0).model();
    assertThat(trace[0]).isCloseTo(-68, within(1e-6));
    assertThat(trace[20]).as("when the step begins").isCloseTo(-68, within(1e-6));
    assertThat(trace[21]).isLessThan(-68.1);
  }

  /** The comparison of data that are a function of time, with any model. */
  private static Comparison measured(DoubleUnaryOperator shape, Feature... features) {
    double[] times = IntStream.rangeClosed(0, 10_000).mapToDouble(i -> i / 100.0).toArray();
    Target target = Target.of("v", times, Arrays.stream(times).map(shape).toArray());
    for (Feature feature : features) {
      target = target.withFeature(feature);
    }
    Synthetic passive = Synthetic.passive();
    FitSweep sweep = FitSweep.of("made up", target).with("amplitude", -0.1);
    FitProblem problem = FitProblem.of(passive.truth(), passive.settings(), List.of(sweep));
    return Objective.of(problem).compare(problem.start()).get(0);
  }

  private static double[] ofData(Comparison comparison) {
    return comparison.features().stream().mapToDouble(Comparison.Measure::data).toArray();
  }

  @Test
  void measuresSpikesAndOscillations() {
    Comparison sine =
        measured(
            t -> -10 - 40 * Math.cos(2 * Math.PI * t / 20),
            Feature.RATE,
            Feature.WIDTH,
            Feature.PEAK,
            Feature.AFTER_HYPERPOLARISATION,
            Feature.FREQUENCY,
            Feature.AMPLITUDE);
    assertThat(ofData(sine)).containsExactly(new double[] {50, 10, 30, -50, 50, 80}, within(0.01));
    assertThat(sine.dataSpikes()).containsExactly(new double[] {5, 25, 45, 65, 85}, within(1e-6));
  }

  @Test
  void measuresTheResponseToAStep() {
    Comparison step =
        measured(
            t -> t <= 10 || t > 60 ? -65 : t < 20 ? -78 : -75,
            Feature.REST,
            Feature.INPUT_RESISTANCE,
            Feature.SAG);
    assertThat(ofData(step)).containsExactly(new double[] {-65, 100, 3}, within(1e-9));
  }

  @Test
  void aNoisyPlateauAtTheThresholdIsOneSpike() {
    Random random = new Random(0);
    assertThat(measured(t -> t < 20 || t > 70 ? -65 : -10 + random.nextGaussian()).dataSpikes())
        .hasSize(1);
  }
}

package org.dualcable.tuning.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StrategyTest {
  private static final Map<String, Synthetic> PROBLEMS =
      Map.of(
          "passive", Synthetic.passive(),
          "cable", Synthetic.cable(),
          "squid", Synthetic.squid(),
          "cortical", Synthetic.cortical(),
          "far electrode", Synthetic.farElectrode(),
          "oscillator", Synthetic.oscillator(),
          "clamped", Synthetic.clamped());

  /** Whether the default fit, from a scattered start, is as good as the truth. */
  private static boolean succeeds(Synthetic synthetic, long seed) {
    FitProblem problem = synthetic.problem(seed);
    double atTruth = Objective.of(problem).loss(problem.start());
    FitProblem moved = problem.startingAt(synthetic.scattered(seed, 4));
    return Fitter.runStart(moved, FitOptions.defaults(), 0).loss() < 1.002 * atTruth;
  }

  @ParameterizedTest
  @ValueSource(strings = {"passive", "squid", "oscillator", "clamped"})
  void findsTheOptimum(String name) {
    assertThat(succeeds(PROBLEMS.get(name), 1)).isTrue();
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(
      strings = {"passive", "cable", "squid", "cortical", "far electrode", "oscillator", "clamped"})
  void findsTheOptimumFromNearlyEveryStart(String name) {
    long successes =
        IntStream.range(0, 10).filter(seed -> succeeds(PROBLEMS.get(name), seed)).count();
    assertThat(successes).isGreaterThanOrEqualTo(9);
  }

  @ParameterizedTest
  @CsvSource({"0.02, 0.1, 0", "0.4, 0.02, 5"})
  void crossesFromASilentOrAWildlyFiringStart(double gna, double gk, int leastSpikes) {
    Synthetic squid = Synthetic.squid();
    FitResult result = Fitter.fit(squid.problem(0).startingAt(Map.of("gna", gna, "gk", gk)));
    int spikesWhereTheDataHaveNone = result.before().get(0).modelSpikes().length;
    assertThat(spikesWhereTheDataHaveNone).isBetween(leastSpikes, 10 * leastSpikes);
    squid
        .truth()
        .parameters()
        .forEach(
            (name, truth) ->
                assertThat(result.values().get(name))
                    .as(name)
                    .isCloseTo(truth, withinPercentage(3)));
    assertThat(result.simulations()).isLessThan(100);
  }

  @Test
  void meetsExactDataToManyDigits() {
    Synthetic exact = Synthetic.passive().withNoise(0);
    FitResult result = Fitter.fit(exact.problem(0).startingAt(exact.scattered(3, 5)));
    assertThat(result.values().get("g")).isCloseTo(1e-4, within(1e-10));
    assertThat(result.rmsError()).isLessThan(1e-6);
  }

  @Test
  void leavesZeroAndCrossesIt() {
    FitProblem problem = Synthetic.passive().problem(0).startingAt(Map.of("g", 0.0, "e", 10.0));
    assertThat(Fitter.fit(problem).values().get("e")).isCloseTo(-68, within(0.3));
  }

  @Test
  void keepsTheSpikesOfACellThatTheModelCannotFollow() {
    FitSweep firing = Synthetic.squid().problem(0).sweeps().get(1);
    Target regular = firing.targets().get(0);
    double[] jittered =
        Arrays.stream(regular.times()).map(t -> t + 2.5 * Math.sin(t / 7)).toArray();
    FitSweep sweep =
        FitSweep.of("jittered", Target.of("v", jittered, regular.values())).with("amplitude", 0.15);
    FitProblem problem =
        FitProblem.of(Synthetic.squid().truth(), Synthetic.squid().settings(), List.of(sweep))
            .startingAt(Map.of("gna", 0.04));
    FitResult result = Fitter.fit(problem, FitOptions.defaults().withMaxSimulations(200));
    assertThat(result.best().matchedSpikeTimes()).isTrue();
    Comparison after = result.after().get(0);
    assertThat(after.modelSpikes()).hasSameSizeAs(after.dataSpikes());
    assertThat(result.loss()).isCloseTo(Math.pow(result.rmsError(), 2), withinPercentage(1e-8));
  }

  @ParameterizedTest
  @CsvSource({"passive, 8", "squid, 7", "squid, 12"})
  void keepsWhatThePullHasGainedAtALimit(String name, int limit) {
    Synthetic synthetic = PROBLEMS.get(name);
    FitProblem problem = synthetic.problem(1).startingAt(synthetic.scattered(1, 4));
    FitResult result = Fitter.fit(problem, FitOptions.defaults().withMaxSimulations(limit));
    List<Progress> history = result.best().history();
    assertThat(history.get(history.size() - 1).stage()).startsWith("pull");
    assertThat(result.values()).isNotEqualTo(problem.model().parameters());
    assertThat(result.loss()).isCloseTo(Math.pow(result.rmsError(), 2), withinPercentage(1e-8));
    if (result.best().matchedSpikeTimes()) {
      FitProblem onSpikes = synthetic.problem(1, target -> target.withFeature(Target.FIRING));
      assertThat(result.best().spikeLoss())
          .isLessThan(Objective.of(onSpikes).loss(problem.start()));
    } else {
      assertThat(result.loss()).isLessThan(history.get(0).loss());
    }
  }

  @Test
  void fitsFeaturesAlone() {
    FitProblem problem =
        Synthetic.oscillator()
            .withNoise(0)
            .problem(
                0, target -> target.withFeature(Feature.FREQUENCY).withFeature(Feature.AMPLITUDE))
            .startingAt(Map.of("gcal", 1e-4));
    List<Comparison.Measure> measures = Fitter.fit(problem).after().get(0).features();
    assertThat(measures).hasSize(2);
    measures.forEach(each -> assertThat(each.model()).isCloseTo(each.data(), withinPercentage(1)));
  }
}

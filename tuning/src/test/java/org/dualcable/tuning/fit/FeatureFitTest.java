package org.dualcable.tuning.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.dualcable.solver.ModelException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Fits to features' means and deviations. */
class FeatureFitTest {
  private static final Synthetic SQUID = Synthetic.squid().withNoise(0);
  private static final List<String> NAMES =
      List.of("mean_frequency", "AP_height", "AHP_depth_abs", "AP_width", "voltage_base");

  @TempDir Path folder;

  /** The features of the true cell as means, with 2% of each as its deviation, and no start. */
  private static FitProblem problem() {
    FitProblem measured =
        SQUID.problem(0, target -> NAMES.stream().reduce(target, Target::withFeature, (a, b) -> b));
    Target target = Target.ofFeatures("v").withStimulus(10, 90);
    for (Comparison.FeatureScore each :
        Objective.of(measured).compare(measured.start()).get(1).scores()) {
      target = target.withFeature(each.name(), each.model(), 0.02 * Math.abs(each.model()));
    }
    FitSweep sweep = FitSweep.of("step", target).with("amplitude", 0.15);
    return FitProblem.of(
            SQUID.truth().withValues(Map.of("gna", 0.01, "gk", 0.1)),
            SQUID.settings(),
            List.of(sweep))
        .withBounds("gna", 0, 1)
        .withBounds("gk", 0, 0.2)
        .withoutStart("gna")
        .withoutStart("gk");
  }

  @Test
  void meetsMeansFromBoundsAlone() {
    FitResult result = Fitter.fit(problem(), FitOptions.defaults().withMaxSimulations(200));
    Comparison after = result.after().get(0);
    assertThat(result.before().get(0).modelSpikes()).isEmpty();
    assertThat(after.hasData()).isFalse();
    assertThat(result.rmsError()).isNaN();
    assertThat(after.scores()).extracting(Comparison.FeatureScore::name).isEqualTo(NAMES);
    // The spikes of one cell differ, so even the true one has a loss.
    assertThat(result.loss()).isLessThan(Objective.of(problem()).loss(0.12, 0.036, 3e-4, -54, 1));
  }

  @Test
  void aSilentCellHasARateOfZeroWhereTheCellsHadOne() {
    Target target =
        Target.ofFeatures("v")
            .withStimulus(10, 90)
            .withFeature("inv_first_ISI", 0, 0.001)
            .withFeature("inv_time_to_first_spike", 6, 4)
            .withFeature("inv_last_ISI", 30, 5);
    FitSweep sweep = FitSweep.of("weak", target).with("amplitude", 0.001);
    FitProblem problem = FitProblem.of(SQUID.truth(), SQUID.settings(), List.of(sweep));
    assertThat(Objective.of(problem).compare(problem.start()).get(0).scores())
        .extracting(Comparison.FeatureScore::score)
        .containsExactly(0.0, 1.5, 250.0);
    FitSweep silent =
        FitSweep.of("weak", Target.ofFeatures("v").withFeature("inv_first_ISI", 0, 0.001))
            .with("amplitude", 0.001);
    FitProblem met = FitProblem.of(SQUID.truth(), SQUID.settings(), List.of(silent));
    assertThat(Objective.of(met).loss(met.start())).isZero();
  }

  @Test
  void stopsAtAGivenLossThoughItSearchesOnCoarseSteps() {
    FitProblem fixed = problem();
    FitProblem adaptive =
        FitProblem.of(fixed.model(), fixed.settings().withAdaptiveSteps(), fixed.sweeps());
    StartResult result = Fitter.runStart(adaptive, FitOptions.defaults().withStopAtLoss(20), 0);
    assertThat(result.ending()).contains("loss to stop at");
    assertThat(result.simulations()).isLessThan(150);
  }

  @Test
  void aResumedFitEndsOnTheSameValuesWhereverItWasStopped() {
    Interruptions.changeNothing(problem(), 60, folder, 30, 31, 32);
  }

  @Test
  void theFamilyHoldsTheStartsThatAreAsGoodAsTheBest() {
    FitOptions options = FitOptions.defaults().withStarts(3).withMaxSimulations(120);
    FitResult result = Fitter.fit(problem(), options);
    double limit = 1.25 * result.loss() + 1;
    assertThat(result.family()).first().isSameAs(result.best());
    assertThat(result.family())
        .hasSizeGreaterThan(1)
        .containsExactlyInAnyOrderElementsOf(
            result.starts().stream().filter(each -> each.loss() <= limit).toList());
  }

  @Test
  void residualsOfZScoresStillGiveTheLossAndItsGradient() {
    Objective objective = Objective.of(problem());
    double[] values = {0.14, 0.035, 3.2e-4, -55, 1.03};
    Residuals residuals = objective.residuals(values);
    double squares = 0;
    double slope = 0;
    for (int i = 0; i < residuals.values().length; i++) {
      squares += Math.pow(residuals.values()[i], 2);
      slope += 2 * residuals.values()[i] * residuals.jacobian()[i][0];
    }
    assertThat(squares).isCloseTo(objective.loss(values), withinPercentage(1e-9));
    assertThat(slope).isCloseTo(objective.gradient(values).partial(0), withinPercentage(1e-7));
  }

  @Test
  void theLossOfFiringHasTheSlopeOfItsSecant() {
    // At 0.15 nA the step alone rises at the 10 mV/ms of an onset, which then jumps.
    Synthetic gentler = new Synthetic(SQUID.truth(), SQUID.settings(), List.of(-0.01, 0.11), 0);
    FitProblem problem =
        gentler.converged().problem(0, target -> target.withFeature(Target.FIRING));
    ObjectiveTest.assertGradient(
        problem, new double[] {0.13, 0.035, 3.2e-4, -55, 1.03}, 0.005, 0.05);
  }

  @Test
  void refusesTargetsThatNoCellCouldMeet() {
    Target bare = Target.ofFeatures("v");
    Map<Target, String> causes =
        Map.of(
            bare,
            "needs features",
            bare.withFeature("AP_height"),
            "each with a mean",
            bare.withFeature("voltage_base", -65, 1).withStimulus(0, 50),
            "before the stimulus",
            bare.withFeature("AP_height", 30, 1).withStimulus(10, 500),
            "after the run");
    causes.forEach(
        (target, cause) ->
            assertThatThrownBy(
                    () ->
                        FitProblem.of(
                            SQUID.truth(), SQUID.settings(), List.of(FitSweep.of("a", target))))
                .isInstanceOf(ModelException.class)
                .hasMessageContaining(cause));
    assertThatThrownBy(() -> bare.withFeature("AP_hight", 1, 1)).hasMessageContaining("AP_height");
    assertThatThrownBy(() -> bare.withFeature("trace", 1, 1))
        .hasMessageContaining("cannot have a mean");
  }
}

package org.dualcable.tuning.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Map;
import org.apache.commons.math3.stat.StatUtils;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Stimuli;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SolvedCurrentTest {
  private static final RunSettings SETTINGS = RunSettings.adaptive(130).withTolerance(1e-4);

  /** A cortical cell that is held, and then given a percentage of its threshold current. */
  private static Model model() {
    Model cortical = Synthetic.cortical().truth();
    Model.Builder model =
        Model.builder().cell(cortical.cells().get("cell")).probe("v", "soma(0.5).v");
    cortical
        .parameters()
        .forEach(
            (name, value) -> {
              if (List.of("gna", "gl", "vt").contains(name)) {
                model.parameter(name, value);
              } else {
                model.constant(name, value);
              }
            });
    Quantity step = Quantity.named("rheobase").mul(Quantity.named("percent")).div(100);
    return model
        .constant("holding", 0)
        .constant("rheobase", 0.1)
        .constant("percent", 0)
        .place("soma(0.5)", Stimuli.step(0, 200, Quantity.named("holding")))
        .place("soma(0.5)", Stimuli.step(60, 60, step))
        .build();
  }

  private static FitProblem problem(Target target, double percent) {
    return FitProblem.of(
            model(), SETTINGS, List.of(FitSweep.of("a", target).with("percent", percent)))
        .withSolved(SolvedCurrent.holding("holding", "v", -80))
        .withSolved(SolvedCurrent.threshold("rheobase", "v", -10).with("percent", 100));
  }

  private static double[] run(Map<String, Double> currents, double percent) {
    Model model = model().withValues(currents).withValues(Map.of("percent", percent));
    return Simulator.run(model, SETTINGS.withoutSensitivities()).values("v");
  }

  @Test
  void theCurrentsHoldTheCellAndJustFireIt() {
    FitProblem problem = problem(Target.ofFeatures("v").withFeature("Spikecount", 1, 1), 150);
    Map<String, Double> currents = Objective.of(problem).currents(problem.start());
    double[] held = run(currents, 0);
    assertThat(held[held.length - 1]).isCloseTo(-80, within(1e-3));
    assertThat(StatUtils.max(run(currents, 99.9))).isLessThan(-10);
    assertThat(StatUtils.max(run(currents, 100))).isGreaterThan(-10);
  }

  @ParameterizedTest
  @CsvSource({
    "time_to_first_spike, 5, 200",
    "steady_state_voltage_stimend, -80, 50",
    "ohmic_input_resistance_vb_ssse, 20, 50"
  })
  void aFeatureFollowsTheCurrentsAsTheyFollowTheParameters(
      String feature, double mean, double percent) {
    FitProblem problem = problem(Target.ofFeatures("v").withFeature(feature, mean, 5), percent);
    ObjectiveTest.assertGradient(problem, problem.start(), 0.01, 0.03);
  }

  @Test
  void refusesAConstantThatIsNotOnlyAStimulus() {
    FitProblem problem = problem(Target.ofFeatures("v").withFeature("Spikecount", 1, 1), 150);
    Map.of(
            "gk",
            "used by stimuli",
            "gna",
            "not one of the model's constants",
            "holding",
            "nor solved again",
            "percent",
            "set by a sweep")
        .forEach(
            (name, cause) ->
                assertThatThrownBy(() -> problem.withSolved(SolvedCurrent.holding(name, "v", -70)))
                    .isInstanceOf(ModelException.class)
                    .hasMessageContaining(cause));
  }

  private static FitProblem ofOneStep(Cell cell, double guess, SolvedCurrent current) {
    Model model =
        Model.builder()
            .cell(cell)
            .parameter("g", 0.01)
            .constant("i", guess)
            .place("soma(0.5)", Stimuli.step(20, 100, Quantity.named("i")))
            .probe("v", "soma(0.5).v")
            .build();
    Target target = Target.ofFeatures("v").withFeature("voltage_base", -65, 100);
    return FitProblem.of(model, SETTINGS, List.of(FitSweep.of("a", target))).withSolved(current);
  }

  private static Cell squid() {
    return Cell.of(Section.of("soma", 20, 20))
        .paint(Cell.ALL, Setup.of("hh").with("gkbar", Quantity.named("g").mul(3.6)));
  }

  @ParameterizedTest
  @ValueSource(doubles = {-5, 0, 0.2, 1000})
  void theThresholdIsPositiveFromAnyGuess(double guess) {
    FitProblem problem = ofOneStep(squid(), guess, SolvedCurrent.threshold("i", "v", -10));
    assertThat(Objective.of(problem).currents(0.01).get("i")).isCloseTo(0.0281, within(1e-4));
  }

  /** It is g (threshold - rest), with 15 mV between those. */
  @Test
  void aResetCellHasTheThresholdOfItsFormulaAndItsSlope() {
    Cell cell =
        Cell.of(Section.of("soma", 56.4, 56.4))
            .paint(Cell.ALL, Setup.of("lif").with("gl", Quantity.named("g")));
    FitProblem problem =
        ofOneStep(cell, 0.1, SolvedCurrent.threshold("i", "v", -10).withScore(0.1, 0.02, 1));
    FitResult scored = Fitter.score(problem, 1);
    assertThat(scored.currents().get("i")).isCloseTo(0.15, within(1e-4));
    assertThat(scored.after().get(0).scores().get(1).z()).isCloseTo(2.5, within(0.01));
    ObjectiveTest.assertGradient(problem, problem.start(), 0.02, 0.02);
    FitResult fitted = Fitter.fit(problem, FitOptions.defaults().withMaxSimulations(40));
    assertThat(fitted.values().get("g")).isCloseTo(0.1 / 15, withinPercentage(2));
  }

  @Test
  void aFailureNamesItsCause() {
    SolvedCurrent threshold = SolvedCurrent.threshold("i", "v", -10);
    Map.of(
            threshold.withBounds(0, 0.02),
                "from 0.0 to 0.02 nA makes v fire between 20.0 and 130.0 ms",
            threshold.withBounds(0.1, 1), "fires during the step with i = 0.1 nA already",
            threshold.withDuration(15), "lasts for no time",
            SolvedCurrent.holding("i", "v", -90).withDuration(15), "i has no effect on v",
            SolvedCurrent.holding("i", "v", -90).withDuration(100).withBounds(-0.01, 0),
                "nA holds v at -90.0 mV",
            SolvedCurrent.holding("i", "v", -55).withDuration(100), "fires before i holds it")
        .forEach(
            (current, cause) ->
                assertThatThrownBy(
                        () -> Objective.of(ofOneStep(squid(), 0, current)).currents(0.01))
                    .hasMessageContaining(cause));
  }
}

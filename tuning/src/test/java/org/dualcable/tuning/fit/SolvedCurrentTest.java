package org.dualcable.tuning.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import org.apache.commons.math3.stat.StatUtils;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Stimuli;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
}

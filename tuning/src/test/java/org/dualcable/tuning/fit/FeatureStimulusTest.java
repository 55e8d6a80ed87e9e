package org.dualcable.tuning.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.commons.math3.stat.StatUtils;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Place;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Stimuli;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which stimulus a feature refers to, and how the loss weighs it. */
class FeatureStimulusTest {
  private static final RunSettings SETTINGS = RunSettings.adaptive(80).withTolerance(1e-5);
  private static final Cell SQUID =
      Cell.of(Section.of("soma", 20, 20))
          .paint(Cell.ALL, Setup.of("hh").with("gnabar", Quantity.named("gna")));

  private static FitProblem problem(Model model, Target target) {
    return FitProblem.of(model, SETTINGS, List.of(FitSweep.of("a", target)));
  }

  private static double measured(FitProblem problem, double... values) {
    return Objective.of(problem).compare(values).get(0).scores().get(0).model();
  }

  /** The step's start and duration are fitted too. */
  private static Model moving(double amplitude) {
    Setup step =
        Stimuli.step(0, 1, Quantity.of(amplitude))
            .with("start", Quantity.named("onset"))
            .with("duration", Quantity.named("length"));
    return Model.builder()
        .cell(SQUID)
        .parameter("gna", 0.12)
        .parameter("onset", 10)
        .parameter("length", 40)
        .place("soma(0.5)", step)
        .probe("v", "soma(0.5).v")
        .build();
  }

  @Test
  void theStepIsThatOfTheProbesCellInAnyOrder() {
    List<Model.Placement> steps =
        List.of(
            new Model.Placement(
                Place.parse("a.soma(0.5)"), Stimuli.step(10, 30, Quantity.of(-0.2))),
            new Model.Placement(
                Place.parse("b.soma(0.5)"), Stimuli.step(10, 30, Quantity.of(-0.015))),
            new Model.Placement(
                Place.parse("b.soma(0.5)"),
                Stimuli.step(10, 30, Quantity.of(-0.005)).named("more")));
    Target target = Target.ofFeatures("v").withFeature("ohmic_input_resistance_vb_ssse", 80, 5);
    for (int first = 0; first < steps.size(); first++) {
      Model.Builder model =
          Model.builder().parameter("gna", 0.12).cell("a", SQUID).cell("b", SQUID);
      for (int i = 0; i < steps.size(); i++) {
        Model.Placement step = steps.get((first + i) % steps.size());
        model.place(step.place(), step.setup());
      }
      assertThat(measured(problem(model.probe("v", "b.soma(0.5).v").build(), target), 0.12))
          .isCloseTo(76.7, within(0.1));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "time_to_first_spike, 0.2",
    "mean_frequency, 0.2",
    "voltage_base, 0.2",
    "steady_state_voltage_stimend, -0.1",
    "voltage_after_stim, -0.01",
    "steady_state_voltage, -0.01",
    "voltage_deflection_begin, -0.1",
    "decay_time_constant_after_stim, -0.3"
  })
  void aFeatureFollowsAFittedStep(String feature, double amplitude) {
    Target target = Target.ofFeatures("v").withFeature(feature, 1000, 1000);
    FitProblem problem = problem(moving(amplitude), target);
    FitProblem later = problem.startingAt(Map.of("onset", 17.0, "length", 12.0));
    assertThat(measured(problem, later.start())).isEqualTo(measured(later, later.start()));
    // Whole samples, so that each window has moved as far as the step.
    double[] slopes = Objective.of(problem).gradient(0.12, 20.03, 20).partials();
    double scale = Math.abs(slopes[0]) * 0.012;
    for (int i = 1; i <= 2; i++) {
      double[] up = {0.12, 20.03, 20};
      double[] down = up.clone();
      up[i] += 1;
      down[i] -= 1;
      double secant = (Objective.of(problem).loss(up) - Objective.of(problem).loss(down)) / 2;
      assertThat(slopes[i])
          .as("by parameter %d", i)
          .isCloseTo(secant, within(0.15 * Math.abs(secant) + 0.05 * scale));
    }
  }

  @Test
  void aWeightScalesOneFeaturesLossAndNotItsScore() {
    Target height = Target.ofFeatures("v").withFeature("AP_height", 10, 2);
    Target both = height.withFeature("Spikecount", 9, 1);
    double[] values = {0.12, 10, 40};
    double ofHeight = Objective.of(problem(moving(0.2), height)).loss(values);
    FitResult plain = Fitter.score(problem(moving(0.2), both), 1);
    FitResult weighted =
        Fitter.score(problem(moving(0.2), both.withFeatureWeight("AP_height", 3)), 1);
    assertThat(weighted.loss() - plain.loss()).isCloseTo(2 * ofHeight, withinPercentage(0.1));
    assertThat(weighted.after().get(0).scores().get(0).score())
        .isEqualTo(plain.after().get(0).scores().get(0).score());
    assertThatThrownBy(() -> height.withFeatureWeight("AP_width", 2))
        .hasMessageContaining("no z-score");
  }

  @Test
  void residualsHaveOneLengthHoweverManySpikesThereAre() {
    Target named =
        Target.ofFeatures("v").withFeature("AP_height", 25, 2).withFeature("Spikecount", 4, 1);
    for (FitProblem problem :
        List.of(
            problem(moving(0.2), named),
            Synthetic.squid().problem(0, target -> target.withFeature(Target.FIRING)))) {
      Objective objective = Objective.of(problem);
      Set<Integer> lengths = new HashSet<>();
      for (double gna : new double[] {0.005, 0.06, 0.12, 0.4}) {
        double[] values = problem.start();
        values[0] = gna;
        double[] residuals = objective.residuals(values).values();
        lengths.add(residuals.length);
        assertThat(StatUtils.sumSq(residuals))
            .isCloseTo(objective.loss(values), withinPercentage(1e-6));
      }
      assertThat(lengths).hasSize(1);
    }
  }
}

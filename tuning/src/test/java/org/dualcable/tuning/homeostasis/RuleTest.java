package org.dualcable.tuning.homeostasis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.dualcable.solver.Quantity.named;
import static org.dualcable.tuning.homeostasis.Cells.TO_MINUS_60;
import static org.dualcable.tuning.homeostasis.Cells.read;
import static org.dualcable.tuning.homeostasis.Cells.runTo;

import java.util.Arrays;
import java.util.List;
import org.dualcable.ad.Real;
import org.dualcable.solver.Cell;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulation;
import org.junit.jupiter.api.Test;

class RuleTest {
  @Test
  void adaptiveStepsAndTheSlidingGridAreRefused() {
    Model model = Cells.point().build();
    List<Homeostasis> rules = List.of(TO_MINUS_60);
    assertThatThrownBy(() -> HomeostaticSimulation.start(model, RunSettings.adaptive(1), rules))
        .isInstanceOf(ModelException.class)
        .hasMessageContainingAll("homeostasis", "adaptive steps", "backward Euler");
    RunSettings sliding = RunSettings.of(1, 0.025).withSlidingGrid(true);
    assertThatThrownBy(() -> HomeostaticSimulation.start(model, sliding, rules))
        .hasMessageContaining("sliding grid");
  }

  @Test
  void anUpdateIsTheLearningRateTimesTheSensitivityTimesTheInterval() {
    Simulation simulation = runTo(2, Cells.point(), TO_MINUS_60.withInterval(2));
    double slope = simulation.read(Probe.parse("soma(0.5).error.integral")).sensitivity(0);
    assertThat(slope).isNegative();
    assertThat(read(simulation, "soma(0.5).e")).isCloseTo(-70 - 0.1 * slope * 2, within(1e-12));
  }

  @Test
  void withoutForgettingTheSensitivityIsTheIntegralsDerivative() {
    Homeostasis watching = TO_MINUS_60.withLearningRate(0).withForgetting(0);
    Probe integral = Probe.parse("soma(0.5).error.integral");
    double[] sides = new double[2];
    for (int side = 0; side < 2; side++) {
      Simulation shifted = Cells.start(Cells.point(), 0.025, watching).simulation();
      shifted.set("e", -70.5 + side);
      shifted.advanceTo(5);
      sides[side] = shifted.read(integral).value();
    }
    assertThat(runTo(5, Cells.point(), watching).read(integral).sensitivity(0))
        .isCloseTo(sides[1] - sides[0], within(1e-9));
  }

  @Test
  void clipsTheNormAndKeepsTheDirection() {
    Cell cell =
        Cell.of(Section.of("soma", 20, 20))
            .paint(Cell.ALL, Setup.of("pas").with("e", named("e").mul(3).add(named("u").mul(4))));
    Model.Builder model = Model.builder().parameter("e", -25).parameter("u", 0).cell(cell);
    Simulation simulation = runTo(1, model, TO_MINUS_60.tuning("u").withClip(0.5));
    assertThat(read(simulation, "soma(0.5).e")).isCloseTo(-25 + 0.03, within(1e-12));
    assertThat(read(simulation, "soma(0.5).u")).isCloseTo(0.04, within(1e-12));
  }

  @Test
  void stopsAtABound() {
    Homeostasis bounded =
        Homeostasis.towards("v", -60).tuning("e", -80, -64).withLearningRate(0.1).withForgetting(1);
    assertThat(read(runTo(200, Cells.point(), bounded), "soma(0.5).e")).isEqualTo(-64);
  }

  private static <T extends Real<T>> T cosh(T x) {
    return x.exp().add(x.neg().exp()).div(2);
  }

  @Test
  void descendsAGenericErrorWhoseTargetChangesMidRun() {
    Homeostasis rule =
        Homeostasis.minimising(cosh(named("v").sub(named("goal")).div(5)).mul(25))
            .tuning("e")
            .withLearningRate(0.1)
            .withForgetting(1);
    Simulation simulation = runTo(400, Cells.point().constant("goal", -62), rule);
    assertThat(read(simulation, "soma(0.5).v")).isCloseTo(-62, within(1e-4));
    simulation.set("goal", -75);
    simulation.advanceTo(800);
    assertThat(read(simulation, "soma(0.5).v")).isCloseTo(-75, within(1e-4));
  }

  @Test
  void holdsAConcentration() {
    Cell cell =
        Cell.of(Section.of("soma", 20, 20))
            .paint(Cell.ALL, Cells.LEAK)
            .paint(Cell.ALL, Setup.of("io_cah").with("gbar", named("g").mul(1e-3)))
            .paint(Cell.ALL, Setup.of("io_ca"));
    Homeostasis rule =
        Homeostasis.towards("cai", 8)
            .tuning("g", 0, 100)
            .withLearningRate(1e-4)
            .withForgetting(0.1, Homeostasis.ERROR);
    Model.Builder model = Model.builder().parameter("g", 1).constant("e", -60).cell(cell);
    assertThat(read(runTo(5000, model, rule), "soma(0.5).cai")).isCloseTo(8, withinPercentage(1));
  }

  @Test
  void eachCellFollowsItsOwnRuleAndAFrozenOneNone() {
    Cell cell = Cell.of(Section.of("soma", 20, 20)).paint(Cell.ALL, Cells.LEAK);
    Model.Builder model = Model.builder().parameter("e", -70);
    List.of("a", "b", "frozen", "plain").forEach(name -> model.cell(name, cell));
    Homeostasis toMinus80 =
        Homeostasis.towards("v", -80).tuning("e").withLearningRate(0.1).withForgetting(1);
    HomeostaticSimulation run =
        Cells.start(
            model,
            0.025,
            TO_MINUS_60.inCells(List.of("a", "b", "frozen")),
            toMinus80.inCells(List.of("b")));
    run.setFrozen("frozen", true);
    run.simulation().set("e", -66);
    run.simulation().advanceTo(400);
    assertThat(read(run.simulation(), "a.soma(0.5).v")).isCloseTo(-60, within(1e-4));
    assertThat(read(run.simulation(), "b.soma(0.5).v")).isCloseTo(-70, within(1e-4));
    assertThat(read(run.simulation(), "frozen.soma(0.5).e")).isEqualTo(-66);
    assertThat(read(run.simulation(), "plain.soma(0.5).e")).isEqualTo(-66);
  }

  @Test
  void anUnstableLoopIsReportedAsDivergence() {
    assertThatThrownBy(() -> runTo(1e4, Cells.point(), TO_MINUS_60.withLearningRate(1e3)))
        .isInstanceOf(DivergenceException.class)
        .hasMessageContainingAll("homeostasis", "learning rate");
  }

  @Test
  void aRuleThatDoesNotFitIsBlamed() {
    assertRefused(TO_MINUS_60.tuning("gk"), "'gk' cannot be tuned");
    assertRefused(TO_MINUS_60.inCells(List.of("other")), "no cell is called 'other'");
    assertRefused(TO_MINUS_60.measuredIn("dend"), "no region or section 'dend'");
    assertRefused(Homeostasis.towards("v", 0).tuning("e"), "a learning rate");
    assertRefused(complete(Homeostasis.towards("v", 0).tuning("e", 0, 1)), "outside its bounds");
    assertRefused(complete(Homeostasis.towards("cai", 0).tuning("e")), "'cai'");
    assertRefused(complete(Homeostasis.towards("hh.m", 0).tuning("e")), "hh.m");
    assertRefused(complete(Homeostasis.minimising(Quantity.of(1)).tuning("e")), "no variable");
    assertRefused(TO_MINUS_60.withForgetting(2), "forgetting must be the same", TO_MINUS_60);
    assertRefused(TO_MINUS_60.perCompartment(0), "both one per cell", TO_MINUS_60);
  }

  private static Homeostasis complete(Homeostasis rule) {
    return rule.withLearningRate(1).withForgetting(1);
  }

  private static void assertRefused(Homeostasis rule, String cause, Homeostasis... earlier) {
    Homeostasis[] rules = Arrays.copyOf(earlier, earlier.length + 1);
    rules[earlier.length] = rule;
    assertThatThrownBy(() -> Cells.start(Cells.point(), 0.025, rules))
        .hasMessageContaining(cause)
        .isInstanceOfSatisfying(
            ModelException.class, fault -> assertThat(fault.subject()).containsSame(rule));
  }
}

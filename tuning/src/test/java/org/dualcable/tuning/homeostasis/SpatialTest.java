package org.dualcable.tuning.homeostasis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.dualcable.tuning.homeostasis.Cells.TO_MINUS_60;
import static org.dualcable.tuning.homeostasis.Cells.read;

import java.util.List;
import org.dualcable.solver.Compartment;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Section;
import org.dualcable.solver.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpatialTest {
  private static Model.Builder cable() {
    return Cells.passive(Section.of("soma", 1000, 1).withCompartments(50));
  }

  private static Model.Builder tree() {
    return Cells.passive(
        Section.of("soma", 20, 20),
        Section.of("a", 300, 2).withParent("soma").withCompartments(5),
        Section.of("b", 100, 1).withParent("soma").withCompartments(3));
  }

  private static Homeostasis toGradient() {
    return Homeostasis.towards("v", Quantity.distance().mul(0.02).sub(70))
        .tuning("e")
        .withLearningRate(0.2)
        .withForgetting(1, Homeostasis.ERROR);
  }

  @Test
  void aCosineDecaysAtTheCoefficientTimesItsWavenumberSquared() {
    Homeostasis rule = TO_MINUS_60.withLearningRate(0).perCompartment(100);
    Simulation simulation = Cells.start(cable(), 0.5, rule).simulation();
    List<Compartment> nodes = simulation.compartments("cell");
    for (int i = 0; i < nodes.size(); i++) {
      simulation.knob("e", "cell", i).set(-70 + Math.cos(Math.PI * nodes.get(i).place().x()));
    }
    simulation.advanceTo(1000);
    double left = Math.cos(Math.PI * 0.01) * Math.exp(-100 * Math.pow(Math.PI / 1000, 2) * 1000);
    assertThat(read(simulation, "soma(0.01).e") + 70).isCloseTo(left, withinPercentage(0.2));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e3, 1e30})
  void aBranchedCellEvensOutToTheMeanByVolume(double diffusion) {
    Homeostasis rule = TO_MINUS_60.withLearningRate(0).perCompartment(diffusion);
    Simulation simulation = Cells.start(tree(), 0.5, rule).simulation();
    simulation.knob("e", "cell", 0).set(-50);
    simulation.advanceTo(2000);
    double mean = -70 + 20 * 8000.0 / (8000 + 1200 + 100);
    assertThat(read(simulation, "a(1).e")).isCloseTo(mean, within(1e-6));
    assertThat(read(simulation, "soma(0.5).e")).isCloseTo(mean, within(1e-6));
  }

  @Test
  void compartmentsReachTargetsOfTheirOwn() {
    Model.Builder model = Cells.passive(Section.of("soma", 1000, 1).withCompartments(5));
    Simulation simulation = Cells.runTo(500, model, toGradient().perCompartment(0));
    assertThat(read(simulation, "soma(0.5).v")).isCloseTo(-70, within(1e-3));
    assertThat(read(simulation, "soma(0.9).v")).isCloseTo(-62, within(1e-3));
  }

  @Test
  void oneValuePerCellMeetsTheMeanTargetByArea() {
    Simulation simulation = Cells.runTo(300, tree(), toGradient());
    List<Compartment> nodes = simulation.compartments("cell");
    double distance =
        nodes.stream().mapToDouble(node -> node.area() * node.distance()).sum()
            / nodes.stream().mapToDouble(Compartment::area).sum();
    assertThat(read(simulation, "a(1).e")).isCloseTo(-70 + 0.02 * distance, within(1e-4));
  }

  @Test
  void diffusionCarriesTuningToWhereNoErrorIsTaken() {
    Homeostasis atSoma = TO_MINUS_60.measuredIn("soma");
    assertThat(read(Cells.runTo(50, tree(), atSoma.perCompartment(0)), "a(1).e")).isEqualTo(-70);
    assertThat(read(Cells.runTo(1000, tree(), atSoma.perCompartment(1e4)), "a(1).e"))
        .isCloseTo(-60, within(1e-3));
  }
}

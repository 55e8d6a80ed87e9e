package org.dualcable.tuning.homeostasis;

import static org.dualcable.solver.Quantity.named;

import java.util.List;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Probe;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulation;

final class Cells {
  /** With g / Cm = 1 per ms. */
  static final Setup LEAK = Setup.of("pas").with("e", named("e"));

  static final Homeostasis TO_MINUS_60 =
      Homeostasis.towards("v", -60).tuning("e").withLearningRate(0.1).withForgetting(1);

  static final Homeostasis TO_3_HZ =
      Homeostasis.towards("firing_rate.f", 3)
          .tuning("gna", 0, 10)
          .tuning("gain", 0, 10)
          .withLearningRate(0.01)
          .withForgetting(1)
          .withClip(0.3);

  private Cells() {}

  static Model.Builder passive(Section... sections) {
    return Model.builder().parameter("e", -70).cell(Cell.of(sections).paint(Cell.ALL, LEAK));
  }

  static Model.Builder point() {
    return passive(Section.of("soma", 20, 20));
  }

  static Model.Builder noisy(String... names) {
    Cell cell =
        Cell.of(Section.of("soma", 20, 20))
            .paint(Cell.ALL, Setup.of("hh").with("gnabar", named("gna").mul(0.12)))
            .paint(Cell.ALL, Setup.of("firing_rate").with("tau", 200));
    Model.Builder model = Model.builder().parameter("gna", 1).parameter("gain", 1);
    for (String name : names) {
      model.cell(name, cell);
      model.place(
          name + ".soma(0.5)", Setup.of("ou").with("amplitude", named("gain").pow(2).mul(0.1)));
    }
    return model;
  }

  static HomeostaticSimulation start(Model.Builder model, double dt, Homeostasis... rules) {
    return HomeostaticSimulation.start(model.build(), RunSettings.of(100, dt), List.of(rules));
  }

  static Simulation runTo(double time, Model.Builder model, Homeostasis... rules) {
    Simulation simulation = start(model, 0.025, rules).simulation();
    simulation.advanceTo(time);
    return simulation;
  }

  static double read(Simulation simulation, String probe) {
    return simulation.read(Probe.parse(probe)).value();
  }
}

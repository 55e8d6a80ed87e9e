package org.dualcable.formats.morphology;

import org.dualcable.solver.Backend;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Morphology;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Stimuli;

/**
 * A passive cell's steady response to a current, which shows whether branches join as they should.
 */
final class InputResistance {
  private InputResistance() {}

  /** In MΩ, at the middle of {@code soma[0]}, with 1e-4 S/cm² and 100 ohm cm. */
  static double of(Morphology shape) {
    return of(shape, Backend.DUAL);
  }

  static double of(Morphology shape, Backend backend) {
    Cell cell =
        Cell.of(shape)
            .withMaxCompartmentLength(5)
            .withRa(Quantity.of(100))
            .withInitialVoltage(Quantity.of(0))
            .paint(Cell.ALL, Setup.of("pas").with("g", 1e-4).with("e", 0));
    String soma = "soma[0](0.5)";
    Model model =
        Model.builder()
            .cell(cell)
            .place(soma, Stimuli.step(0, 1e7, Quantity.of(1)))
            .probe("v", soma + ".v")
            .build();
    // Backward Euler reaches the steady state in a few steps that dwarf the time constant.
    return Simulator.run(model, RunSettings.of(3e6, 1e6).withBackend(backend)).values("v")[3];
  }
}

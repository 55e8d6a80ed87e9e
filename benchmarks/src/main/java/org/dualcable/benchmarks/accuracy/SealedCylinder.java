package org.dualcable.benchmarks.accuracy;

import static org.dualcable.solver.Quantity.named;

import java.util.LinkedHashMap;
import java.util.Map;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Section;
import org.dualcable.solver.Stimuli;

/** A sealed cylinder with a current pulse into one end, on which the methods are compared. */
record SealedCylinder(String name, MembraneEquations channels) {
  static final SealedCylinder PASSIVE = new SealedCylinder("passive cable", new LeakChannels());
  static final SealedCylinder AXON = new SealedCylinder("Hodgkin-Huxley axon", new SquidChannels());

  static final int COMPARTMENTS = 11;
  static final double PULSE_START = 1;
  static final double PULSE_END = 2;
  static final double DURATION = 10;
  static final double SAMPLE_INTERVAL = 0.1;

  static final double AMPLITUDE = 0.2;
  static final double RA = 100;
  static final double CM = 1;
  static final double DIAMETER = 1;
  static final double LENGTH = 1000;
  static final double V_INIT = -65;

  /** The cable for the solver, with a probe on the voltage and each gate of each compartment. */
  Model model() {
    Map<String, Double> parameters = new LinkedHashMap<>();
    parameters.put("amplitude", AMPLITUDE);
    parameters.put("ra", RA);
    parameters.put("cm", CM);
    parameters.put("diameter", DIAMETER);
    parameters.put("length", LENGTH);
    parameters.put("v_init", V_INIT);
    parameters.putAll(channels.parameters());
    Section section =
        Section.of("cable", named("length"), named("diameter")).withCompartments(COMPARTMENTS);
    Model.Builder model = Model.builder();
    parameters.forEach(model::parameter);
    model.cell(
        Cell.of(section)
            .withRa(named("ra"))
            .withCm(named("cm"))
            .withInitialVoltage(named("v_init"))
            .paint(Cell.ALL, channels.counterpart()));
    model.place("cable(0)", Stimuli.step(PULSE_START, PULSE_END - PULSE_START, named("amplitude")));
    probeEverywhere(model, "v");
    for (String gate : channels.gates()) {
      probeEverywhere(model, gate);
    }
    return model.build();
  }

  static RunSettings settings(double dt, Integrator integrator) {
    return RunSettings.of(DURATION, dt)
        .withSampleInterval(SAMPLE_INTERVAL)
        .withIntegrator(integrator);
  }

  private static void probeEverywhere(Model.Builder model, String variable) {
    for (int i = 0; i < COMPARTMENTS; i++) {
      model.probe(variable + i, "cable(" + (i + 0.5) / COMPARTMENTS + ")." + variable);
    }
  }
}

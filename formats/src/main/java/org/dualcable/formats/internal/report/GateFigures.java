package org.dualcable.formats.internal.report;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.formats.figure.Chart;
import org.dualcable.mechanisms.internal.Profile;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Command;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.Model;
import org.dualcable.solver.PatchClamp;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulation;

/** The steady states and time constants of a patch's channels, against the voltage. */
final class GateFigures {
  /** No name in a model file has a blank. */
  private static final String VOLTAGE = "held voltage";

  private static final double[] VOLTAGES =
      IntStream.rangeClosed(-60, 30).mapToDouble(i -> 2 * i).toArray();

  private GateFigures() {}

  /** Adds nothing unless the model is a patch whose channels have states. */
  static void addTo(Page page, Model model) {
    List<Chart> charts = new ArrayList<>();
    if (model.patch().isPresent()) {
      Model held =
          model.toBuilder()
              .constant(VOLTAGE, model.patch().get().holding().value(model::value))
              .build()
              .withCommand(Command.EMPTY)
              .withHolding(Quantity.named(VOLTAGE));
      RunSettings settings = RunSettings.of(1, 1).withoutSensitivities().withBackend(Backend.DUAL);
      Simulation simulation = Simulation.start(held, settings);
      model.patch().get().channels().forEach(channel -> draw(channel, simulation, charts));
    }
    if (!charts.isEmpty()) {
      page.heading("Gates")
          .text(
              "At the fitted values. A time constant is that of one state with the others held,"
                  + " which in a kinetic scheme is its dwell time. Voltages that no command"
                  + " reached are extrapolated.")
          .figures(charts);
    }
  }

  private static void draw(Setup channel, Simulation simulation, List<Chart> charts) {
    Chart steady = new Chart(channel.name() + ": steady states", "v (mV)", "");
    Chart taus = new Chart(channel.name() + ": time constants", "v (mV)", "ms").logY();
    List<Integer> states = new Profile(channel.mechanism()).continuous().differentialStates();
    for (int state : states) {
      String name = channel.mechanism().states().get(state).name();
      steady.line(name, VOLTAGES, byVoltage(simulation, channel.name() + "." + name));
      taus.line(name, VOLTAGES, byVoltage(simulation, channel.name() + "." + name + ".tau"));
    }
    if (!states.isEmpty()) {
      charts.addAll(List.of(steady, taus));
    }
  }

  private static double[] byVoltage(Simulation simulation, String variable) {
    double[] values = new double[VOLTAGES.length];
    for (int i = 0; i < values.length; i++) {
      try {
        simulation.set(VOLTAGE, VOLTAGES[i]);
        simulation.restart();
        values[i] = simulation.read(new Probe(PatchClamp.PLACE, variable)).value();
      } catch (DivergenceException overflow) {
        values[i] = Double.NaN;
      }
    }
    return values;
  }
}
